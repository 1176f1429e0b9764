"""Greedy k-means++. Ours is a fit of no steps, so it also checks the data and labels the points."""
from peers import Workload, like

means = like("cluster-means")


def scikit_learn(points, k):
    import sklearn
    from sklearn.cluster import kmeans_plusplus

    sklearn.set_config(assume_finite=True)
    return lambda: {"centers": kmeans_plusplus(points, k, random_state=0)[0]}


workload = Workload(
    problems={
        "Fashion-MNIST, k = 10": lambda rng: [means.fashion_mnist(10, 0)(rng)[0], 10],
        "500,000 × 16, k = 64": lambda rng: [means.blobs(500_000, 64, 0)(rng)[0], 64],
    },
    peers={"scikit-learn": scikit_learn},
    goal=2,
    # Two random starts differ by a few percent.
    tolerance=0.15,
    measure=means.inertia,
)
