"""The programs of tuned.tensor.ts. Each takes its library as `xp`, and uses that library's own function if it has one."""
from functools import partial
from importlib import import_module

import numpy as np
from peers import Workload, on_jax, on_numpy, on_torch


def library(xp):
    return xp.__name__.split(".")[0]


def softmax(xp, x):
    if library(xp) != "numpy":
        return (xp.softmax if library(xp) == "torch" else import_module("jax.nn").softmax)(x, -1)
    e = np.exp(x - x.max(-1, keepdims=True))
    e /= e.sum(-1, keepdims=True)
    return e


def layerNorm(xp, x, gain, bias):
    if library(xp) == "torch":
        return xp.nn.functional.layer_norm(x, gain.shape, gain, bias)
    centered = x - x.mean(-1, keepdims=True)
    return centered / xp.sqrt((centered * centered).mean(-1, keepdims=True) + 1e-5) * gain + bias


def attention(xp, q, k, v):
    if library(xp) == "torch":
        # Its fused kernel wants an axis for the batch and one for the heads.
        return xp.nn.functional.scaled_dot_product_attention(q[None], k[None], v[None])[0]
    return softmax(xp, q @ k.swapaxes(1, 2) / q.shape[2] ** 0.5) @ v


def sweep(xp, u):
    inner = (u[:-2, 1:-1] + u[2:, 1:-1] + (u[1:-1, :-2] + u[1:-1, 2:])) * 0.25
    return xp.nn.functional.pad(inner, (1, 1, 1, 1)) if library(xp) == "torch" else xp.pad(inner, 1)


def repeat(xp, steps, step, state):
    if library(xp) == "jax":
        return import_module("jax.lax").fori_loop(0, steps, lambda _, carried: step(carried), state)
    for _ in range(steps):
        state = step(state)
    return state


def jacobi(xp, u, steps):
    return repeat(xp, steps, partial(sweep, xp), u)


def nBody(xp, position, mass):
    offset = position[None] - position[:, None]
    squared = (offset * offset).sum(2) + 0.01
    return (offset * (mass / (squared * xp.sqrt(squared)))[:, :, None]).sum(1)


def normal_cdf(xp, x):
    k = 1 / (1 + 0.2316419 * xp.abs(x))
    series = k * (0.31938153 + k * (-0.356563782 + k * (1.781477937 + k * (-1.821255978 + k * 1.330274429))))
    tail = 0.3989422804 * xp.exp(-0.5 * x * x) * series
    return xp.where(x > 0, 1 - tail, tail)


def blackScholes(xp, spot, strike, years, rate=0.02, volatility=0.3):
    spread = volatility * xp.sqrt(years)
    d1 = (xp.log(spot / strike) + (rate + 0.5 * volatility * volatility) * years) / spread
    return spot * normal_cdf(xp, d1) - strike * xp.exp(-rate * years) * normal_cdf(xp, d1 - spread)


def covariance(_, x):
    centered = x - x.mean(0)
    return centered.T @ centered / (len(x) - 1)


def nearestNeighbours(xp, queries, points, k):
    distance = (queries * queries).sum(1)[:, None] - 2 * queries @ points.T + (points * points).sum(1)
    if library(xp) == "numpy":
        return np.sort(np.partition(distance, k, 1)[:, :k], 1)
    return -(xp.topk if library(xp) == "torch" else import_module("jax.lax").top_k)(-distance, k)[0]


def histogram(xp, x, bins):
    if library(xp) == "jax":
        return xp.zeros(bins, "int32").at[(x * bins).astype("int32")].add(1)
    return xp.bincount((x * bins).int() if library(xp) == "torch" else (x * bins).astype("int32"), minlength=bins)


def logistic(xp, x, y, steps):
    return repeat(xp, steps, lambda w: w - (1 / (1 + xp.exp(-(x @ w))) - y) @ x / len(x), xp.zeros_like(x[0]))


def transposed(xp, x):
    return x.T.contiguous() if library(xp) == "torch" else x.T.copy()


FUNCTIONS = {
    **{f.__name__: f for f in (softmax, layerNorm, attention, jacobi, nBody, blackScholes, covariance)},
    **{f.__name__: f for f in (nearestNeighbours, histogram, logistic, transposed)},
    **{name: lambda _, x, axis=axis: x.sum(axis) for axis, name in enumerate(("sumFirst", "sumMiddle", "sumLast"))},
    **{name: lambda _, a, b: a @ b for name in ("batched", "tallThin")},
}

# For each program: the arguments at a size that fits the cache, and at one that does not. A list is a tensor's shape.
SIZES = {
    "softmax": [([256, 512],), ([16384, 1024],)],
    "layerNorm": [([256, 512], [512], [512]), ([16384, 1024], [1024], [1024])],
    "attention": [([4, 128, 64],) * 3, ([12, 1024, 64],) * 3],
    "jacobi": [([256, 256], 10), ([3000, 3000], 10)],
    "nBody": [([256, 3], [256]), ([4096, 3], [4096])],
    "blackScholes": [([65536],) * 3, ([2**23],) * 3],
    "covariance": [([2000, 64],), ([100000, 128],)],
    "nearestNeighbours": [([64, 32], [2000, 32], 10), ([512, 32], [20000, 32], 10)],
    "histogram": [([131072], 256), ([2**24], 256)],
    "logistic": [([2000, 64], [2000], 10), ([200000, 100], [200000], 10)],
    "transposed": [([300, 500],), ([4096, 4096],)],
    "sumFirst": [([48, 48, 48],), ([256, 256, 256],)],
    "sumMiddle": [([48, 48, 48],), ([256, 256, 256],)],
    "sumLast": [([48, 48, 48],), ([256, 256, 256],)],
    "batched": [([256, 16, 16],) * 2, ([100000, 8, 8],) * 2],
    "tallThin": [([4000, 32], [32, 8]), ([500000, 32], [32, 8])],
}
IN_DOUBLE = {"softmax": 1, "jacobi": 0, "blackScholes": 1, "covariance": 0}


def inputs(arguments, dtype):
    """Uniform in [0.01, 0.99), which suits every program."""
    return lambda rng: [0.01 + 0.98 * rng.random(a, dtype) if isinstance(a, list) else a for a in arguments]


CASES = [(name, arguments, "float32") for name, both in SIZES.items() for arguments in both]
CASES += [(name, SIZES[name][size], "float64") for name, size in IN_DOUBLE.items()]
TITLES = [f"{name} {' × '.join(map(str, a[0]))}{'' if dtype == 'float32' else ', float64'}" for name, a, dtype in CASES]


def peer(module, run):
    def prepare(*given, function):
        xp = import_module(module)
        return run(lambda *arguments: FUNCTIONS[function](xp, *arguments))(*given)

    return prepare


workload = Workload(
    problems={title: inputs(arguments, dtype) for title, (_, arguments, dtype) in zip(TITLES, CASES)},
    functions={title: name for title, (name, _, _) in zip(TITLES, CASES)},
    peers={
        "NumPy": peer("numpy", on_numpy),
        "PyTorch": peer("torch", on_torch),
        "torch.compile": peer("torch", partial(on_torch, compiled=True)),
        "JAX": peer("jax.numpy", on_jax),
    },
    goal=0.8,
    mean_goal=1.5,
    # The peers add long sums one term after another in float32.
    tolerance=5e-4,
)
