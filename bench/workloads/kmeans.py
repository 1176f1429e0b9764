"""Lloyd's algorithm. The peers find distances by a matrix product, and leave out the points' own norms."""
import gzip
import os

import numpy as np
from peers import Workload, on_jax, on_numpy, on_torch


def fashion_mnist(_):
    with gzip.open(os.path.join(os.environ["FASHION_MNIST"], "train-images-idx3-ubyte.gz")) as file:
        points = np.frombuffer(file.read(), "uint8", offset=16).reshape(-1, 784) / np.float32(255)
    return [points, points[:10], 20]


def nearest(points, centers):
    return ((centers * centers).sum(1) - 2 * (points @ centers.T)).argmin(1)


def lloyd(step):
    def run(points, centers, steps):
        for _ in range(steps):
            centers = step(points, centers)
        return {"centers": centers}

    return run


def numpy_step(points, centers):
    members = (np.arange(len(centers))[:, None] == nearest(points, centers)).astype("float32")
    return members @ points / members.sum(1, keepdims=True)


def torch_step(points, centers):
    import torch

    members = (torch.arange(len(centers))[:, None] == nearest(points, centers)).float()
    return members @ points / members.sum(1, keepdim=True)


def torch_compiled(*inputs):
    import torch

    return on_torch(lloyd(torch.compile(torch_step, dynamic=False)))(*inputs)


def jax_lloyd(points, centers, steps):
    import jax

    def step(_, centers):
        members = jax.nn.one_hot(nearest(points, centers), len(centers), axis=0)
        return members @ points / members.sum(1, keepdims=True)

    return {"centers": jax.lax.fori_loop(0, steps, step, centers)}


def scikit_learn(points, centers, steps):
    import sklearn
    from sklearn.cluster import KMeans

    sklearn.set_config(assume_finite=True)
    model = KMeans(len(centers), init=centers, n_init=1, max_iter=steps, tol=0, copy_x=False, algorithm="lloyd")
    return lambda: {"centers": model.fit(points).cluster_centers_}


workload = Workload(
    problems={"Fashion-MNIST, 60,000 × 784, k = 10, 20 steps": fashion_mnist},
    peers={
        "NumPy": on_numpy(lloyd(numpy_step)),
        "PyTorch": on_torch(lloyd(torch_step)),
        "torch.compile": torch_compiled,
        "JAX": on_jax(jax_lloyd),
        "scikit-learn": scikit_learn,
    },
    goal=3,
    # Rounding moves a few borderline points to another cluster, and each shifts a centre by about 1e-4.
    tolerance=2e-3,
)
