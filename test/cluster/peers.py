"""Writes scikit-learn's data sets, with what it makes of them, into a folder: peers.py FOLDER [FASHION_MNIST]."""
import gzip
import sys

import numpy as np
from sklearn import datasets
from sklearn.cluster import KMeans


def sets():
    if len(sys.argv) > 2:
        with gzip.open(f"{sys.argv[2]}/t10k-images-idx3-ubyte.gz") as file:
            return {"fashion": (np.frombuffer(file.read(), "uint8", offset=16).reshape(-1, 784)[:4000] / 255, 10)}
    return {name: (getattr(datasets, f"load_{name}")().data, k) for name, k in [("iris", 3), ("wine", 3), ("digits", 10)]}


def median_inertia(points, k, seeds):
    return np.median([KMeans(k, n_init=1, random_state=seed).fit(points).inertia_ for seed in range(seeds)])


for name, (points, k) in sets().items():
    # Off the data's grid, so that no point is exactly as far from two centres.
    generator = np.random.default_rng(0)
    start = generator.choice(points, k, replace=False) + generator.normal(0, 0.01, (k, points.shape[1]))
    model = KMeans(k, init=start, n_init=1, tol=0, algorithm="lloyd").fit(points)
    found = {"centers": model.cluster_centers_, "labels": model.labels_.astype("int64"), "inertia": model.inertia_}
    if name != "fashion":
        found["medianInertia"] = median_inertia(points, k, 20)
    if name == "digits":
        found["medianInertiaOf128"] = median_inertia(points, 128, 3)
    np.savez(f"{sys.argv[1]}/{name}.npz", points=points, start=start, **found)
