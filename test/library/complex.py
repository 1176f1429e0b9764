"""Writes complex.json: NumPy's elementary functions on complex numbers."""
import json
from pathlib import Path

import numpy as np

rng = np.random.default_rng(0)
axes = [1, -1, 1j, -1j, 1 + 1j, -2 - 2j, -3 + 1e-3j, 1e-3 - 3j]
z = np.concatenate([axes, rng.uniform(-3, 3, 8) + 1j * rng.uniform(-3, 3, 8)]).astype("complex64").astype("complex128")
results = {name: getattr(np, name)(z) for name in ("sqrt", "exp", "log", "sin", "cos", "tanh", "round")}
results["pow"] = z ** z[::-1]
results["variance"] = np.var(z, keepdims=True).astype("complex128")
parts = lambda values: values.view("float64").tolist()
content = {"z": parts(z), "results": {name: parts(values) for name, values in results.items()}}
Path(__file__).with_suffix(".json").write_text(json.dumps(content))
