"""Writes erf.json: the error function from mpmath, and the exact GELU and its derivative from PyTorch."""
import json
from pathlib import Path

import mpmath
import numpy as np
import torch

mpmath.mp.dps = 40
draws = np.random.default_rng(0)
# Every point is a float32, so that one table serves both precisions.
points = np.concatenate([draws.uniform(-6.5, 6.5, 80), draws.uniform(0.9, 1.2, 30), 2.0 ** np.arange(-140, 127, 19)])
points = points.astype(np.float32).tolist()

x = torch.tensor([-6, -2.5, -1, 0, 0.5, 1, 3], dtype=torch.float64, requires_grad=True)
y = torch.nn.functional.gelu(x)
y.sum().backward()

answers = {
    "erf": {"x": points, "y": [float(mpmath.erf(point)) for point in points]},
    "gelu": {"x": x.tolist(), "y": y.tolist(), "slope": x.grad.tolist()},
}
Path(__file__).with_suffix(".json").write_text(json.dumps(answers) + "\n")
