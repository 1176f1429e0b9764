"""cluster.KMeans, for the same steps from the same start. Ours checks that the data is finite; the peers do not."""
import numpy as np
from peers import Workload, like

example = like("kmeans")


def fashion_mnist(k, steps):
    def inputs(rng):
        points = example.fashion_mnist(rng)[0]
        return [points, points[:k], steps]

    return inputs


def blobs(rows, k, steps):
    def inputs(rng):
        points = rng.standard_normal((rows, 16), "float32") + 2 * rng.standard_normal((k, 16), "float32")[rng.integers(k, size=rows)]
        return [points, points[:k], steps]

    return inputs


def inertia(inputs, outputs):
    points, centers = inputs[0], outputs["centers"]
    gaps = (((part - centers[example.nearest(part, centers)]) ** 2).sum(dtype="float64") for part in np.array_split(points, 64))
    return sum(gaps)


def on_faiss(points, centers, steps):
    import faiss

    def run():
        model = faiss.Kmeans(points.shape[1], len(centers), niter=steps, max_points_per_centroid=len(points))
        model.cp.check_input_data_for_NaNs = False
        model.train(points, init_centroids=centers)
        return {"centers": model.centroids, "labels": model.assign(points)[1]}

    return run


FEW = "Fashion-MNIST, k = 10, 20 steps"
MANY = "Fashion-MNIST, k = 256, 5 steps"
workload = Workload(
    problems={
        FEW: fashion_mnist(10, 20),
        MANY: fashion_mnist(256, 5),
        "2M × 16, k = 64, 10 steps": blobs(2_000_000, 64, 10),
    },
    peers={"scikit-learn": example.scikit_learn, "faiss": on_faiss},
    goal=2,
    goals={FEW: 2.5, MANY: 1.2},
    tolerance=1e-4,
    measure=inertia,
)
