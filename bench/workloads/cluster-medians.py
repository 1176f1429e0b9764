"""Two steps on small data, since Heat takes seconds for each. On two ranks it takes minutes for 784 columns."""
from peers import Workload, like, on_heat

SPLITS = (0, None, None)


def fashion_mnist(rng):
    """As whole numbers, so that rounding breaks no tie between two distances."""
    points = (like("kmeans").fashion_mnist(rng)[0][:6000] * 255).round()
    return [points, points[:10], 2]


def beside_heat(model, program, ranks):
    def fit(points, centers, steps):
        import heat

        return {"centers": getattr(heat.cluster, model)(len(centers), init=centers, max_iter=steps).fit(points).cluster_centers_}

    alone = {"Fashion-MNIST, 6,000 × 784, k = 10, 2 steps": fashion_mnist}
    problems = alone if ranks == 1 else {"10,000 × 16, k = 8, 2 steps": like("cluster-means").blobs(10_000, 8, 2)}
    return Workload(problems, {"Heat": on_heat(fit, SPLITS)}, 10, 1e-6, ranks=ranks, splits=SPLITS, program=program)


workload = beside_heat("KMedians", "cluster-medians", 1)
