"""Prints, as JSON, what SciPy and NumPy make of the arrays in a .npz file: judge.py samples|matrices FILE."""
import json
import math
import sys

import numpy as np
from scipy import stats


def evenness(values, cells):
    counts = np.unique(values, return_counts=True, axis=0)[1]
    return stats.chisquare(np.pad(counts, (0, cells - len(counts)))).pvalue


def samples(arrays):
    """The p-value of each test. A name starts with the distribution that its array should have."""
    found = {}
    for name, x in arrays.items():
        kind = name.split()[0]
        if kind in ("uniform", "norm"):
            spread = getattr(stats, kind).cdf(x.astype("float64"))
            cells = np.minimum(spread * 16, 15).astype(int)
            found[f"{name}: Kolmogorov-Smirnov"] = stats.kstest(spread, "uniform").pvalue
            found[f"{name}: chi-square of neighbours"] = evenness(cells.reshape(-1, 2), 256)
        elif kind == "thirds":
            found[f"{name}: chi-square"] = evenness(x // (x.dtype.type(1) << x.dtype.type(8 * x.itemsize - 2)), 3)
            found[f"{name}: Kolmogorov-Smirnov"] = stats.kstest(x / (0.75 * 256.0**x.itemsize), "uniform").pvalue
        elif kind == "dice":
            found[f"{name}: chi-square of neighbours"] = evenness(x.reshape(-1, 2), 36)
        elif kind == "orders":
            found[f"{name}: chi-square"] = evenness(x, math.factorial(x.shape[1]))
        elif kind == "shuffle":
            cells = x * 16 // len(x)
            found[f"{name}: chi-square of neighbours"] = evenness(cells.reshape(-1, 2), 256)
            found[f"{name}: Kolmogorov-Smirnov of steps"] = stats.kstest(np.diff(x) % len(x) / len(x), "uniform").pvalue
    return found


def matrices(arrays):
    return {
        name: {
            "singularValues": np.linalg.svd(a, compute_uv=False).tolist(),
            "rank": int(np.linalg.matrix_rank(a)),
            "isHermitian": bool(np.array_equal(a, a.conj().T)),
            "leastEigenvalue": float(np.linalg.eigvalsh(a)[0]) if a.shape[0] == a.shape[1] else None,
        }
        for name, a in arrays.items()
    }


print(json.dumps({"samples": samples, "matrices": matrices}[sys.argv[1]](np.load(sys.argv[2]))))
