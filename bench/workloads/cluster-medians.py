"""Two steps on a tenth of Fashion-MNIST, since Heat takes seconds for each."""
from peers import Workload, like, on_heat

SPLITS = (0, None, None)


def inputs(rng):
    points = like("kmeans").fashion_mnist(rng)[0][:6000]
    return [points, points[:10], 2]


def beside_heat(model, program, ranks):
    def fit(points, centers, steps):
        import heat

        return {"centers": getattr(heat.cluster, model)(len(centers), init=centers, max_iter=steps).fit(points).cluster_centers_}

    problems = {"Fashion-MNIST, 6,000 × 784, k = 10, 2 steps": inputs}
    return Workload(problems, {"Heat": on_heat(fit, SPLITS)}, 10, 1e-6, ranks=ranks, splits=SPLITS, program=program)


workload = beside_heat("KMedians", "cluster-medians", 1)
