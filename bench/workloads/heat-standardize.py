from peers import Workload, like, on_heat

alone = like("standardize").workload


def standardize(x):
    import heat

    centered = x - heat.mean(x, axis=0)
    return centered / heat.sqrt(heat.mean(centered * centered, axis=0))


peers = {"Heat": on_heat(standardize, (0,))}
workload = Workload(alone.problems, peers, 3, alone.tolerance, ranks=2, splits=(0,), program="standardize")
