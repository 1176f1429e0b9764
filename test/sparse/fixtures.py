"""Writes fixtures/: a matrix in SciPy's files, and SciPy's answers to the examples."""
import json
from pathlib import Path

import numpy as np
import scipy.sparse as sp
import scipy.sparse.linalg

folder = Path(__file__).parent / "fixtures"
sample = sp.csr_array(np.array([[1.5, 0, 0, -2, 0, 0], [0, 0, 0, 0, 0, 0], [0, 3, 0, 0, 0, 4], [5, 0, 0, 6, 0, 0]]))
for layout in ("csr", "csc", "coo", "dia"):
    sp.save_npz(folder / f"{layout}.npz", sample.asformat(layout))
sp.save_npz(folder / "bsr.npz", sample.tobsr((2, 3)), compressed=False)

side = 24
line = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
heat = scipy.sparse.linalg.spsolve(sp.kronsum(line, line, "csc"), np.full(side**2, 1 / (side + 1) ** 2))

# The ranks are in proportion to the solution of (1 - damping * steps) x = 1, whatever pages have no links.
n = 100_000
pairs = np.array([(multiple - 1, divisor - 1) for divisor in range(1, n) for multiple in range(2 * divisor, n + 1, divisor)])
links = sp.csr_array((np.ones(len(pairs)), pairs.T), (n, n))
steps = (sp.diags_array(1 / np.maximum(links.sum(1), 1)) @ links).T
rank = scipy.sparse.linalg.spsolve_triangular((sp.eye_array(n) - 0.85 * steps).tocsr(), np.ones(n), lower=False)
best = [[int(page) + 1, rank[page] / rank.sum()] for page in np.argsort(-rank)[:5]]
(folder / "answers.json").write_text(json.dumps({"side": side, "hottest": heat.max(), "pages": best}))
