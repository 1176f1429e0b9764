"""Records scikit-learn's answer for examples/zip-codes.ts in zip-codes.json. Run it with .venv/bin/python."""
import csv
import json
from pathlib import Path

import numpy as np
import sklearn
from sklearn.cluster import KMeans

HERE = Path(__file__).parent
CLUSTERS = 12

with open(HERE / "../../node_modules/vega-datasets/data/zipcodes.csv", newline="") as file:
    points = np.array([[float(row["longitude"]), float(row["latitude"])] for row in csv.DictReader(file)])
points[points[:, 0] > 0, 0] -= 360
points = points.astype("float32").astype("float64")
start = points[((np.arange(CLUSTERS) + 0.5) * len(points) / CLUSTERS).astype(int)]

model = KMeans(CLUSTERS, init=start, n_init=1, max_iter=300, tol=0, algorithm="lloyd").fit(points)
answer = {
    "source": f"scikit-learn {sklearn.__version__}",
    "centers": model.cluster_centers_.round(6).tolist(),
    "sizes": np.bincount(model.labels_).tolist(),
    "inertia": round(model.inertia_, 2),
}
(HERE / "zip-codes.json").write_text(json.dumps(answer) + "\n")
