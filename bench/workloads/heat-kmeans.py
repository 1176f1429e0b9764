"""Two steps only, since Heat takes seconds for each."""
from peers import Workload, like, on_heat

alone = like("kmeans")


def lloyd(points, centers, steps):
    import heat

    model = heat.cluster.KMeans(len(centers), init=centers, max_iter=steps, tol=0)
    return {"centers": model.fit(points).cluster_centers_}


splits = (0, None, None)
workload = Workload(
    problems={"Fashion-MNIST, 60,000 × 784, k = 10, 2 steps": lambda rng: [*alone.fashion_mnist(rng)[:2], 2]},
    peers={"Heat": on_heat(lloyd, splits)},
    goal=3,
    tolerance=alone.workload.tolerance,
    ranks=2,
    splits=splits,
    program="kmeans",
)
