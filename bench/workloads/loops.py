"""The inputs of loops.tensor.ts, and its peers, whose programs are in loop_peers/."""
import os
import sys
import warnings
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Callable

import numpy as np
from peers import Workload

FOLDER = Path(__file__).resolve().parent
sys.path.append(str(FOLDER))


@dataclass
class Case:
    size: str
    inputs: Callable
    assigned: tuple = ()
    """The positions of the arguments that it changes."""
    outputs: tuple = ("result",)
    is_scalar: bool = False
    """It has millions of turns, which take NumPy seconds, so NumPy is left out."""
    is_serial: bool = False
    """It has no independent loop and no large array expression, so parallel Numba is left out."""


def dominant(rng, n):
    """Symmetric and positive definite. The diagonal is small enough that errors beside it show."""
    a = rng.uniform(-1, 1, (n, n))
    return a + a.T + 4 * np.sqrt(n) * np.eye(n)


def autocorrelation(rng, lags):
    signal = rng.standard_normal(4 * lags)
    return np.fft.irfft(np.abs(np.fft.rfft(signal, 8 * lags)) ** 2)[: lags + 1].copy()


def tridiagonal(rng, n):
    return [rng.random(n), 3 + rng.random(n), rng.random(n), rng.random(n)]


def csr(rng, n):
    indptr = np.append(0, np.cumsum(rng.integers(1, 40, n))).astype("int32")
    return [indptr, rng.integers(0, n, indptr[-1], "int32"), rng.random(indptr[-1]), rng.random(n)]


def fields(rng, h, w):
    return [rng.random((h, w)), rng.random((h, w - 1)), rng.random((h - 1, w))]


def road_lengths(rng, n):
    return rng.integers(1, 1000, (n, n), "int32") * (1 - np.eye(n, dtype="int32"))


def markov_model(rng, states, symbols):
    return [np.log(rng.dirichlet(np.ones(size), states)) for size in (states, symbols)]


SCALAR_AND_SERIAL = {"is_scalar": True, "is_serial": True}
CASES = {
    "lu": Case("400²", lambda rng: [dominant(rng, 400)], (0,)),
    "gaussianElimination": Case("400²", lambda rng: [rng.standard_normal((400, 400)), rng.random(400)], (0, 1)),
    "cholesky": Case("600²", lambda rng: [dominant(rng, 600)], (0,), is_serial=True),
    "triangularSolve": Case("5000²", lambda rng: [np.tril(dominant(rng, 5000)), rng.random(5000)], is_serial=True),
    "gramSchmidt": Case("400 × 300", lambda rng: [rng.standard_normal((400, 300))], (0,), ("q", "r")),
    "levinsonDurbin": Case("5000", lambda rng: [autocorrelation(rng, 5000)], is_serial=True),
    "rankUpdate": Case("600 × 500", lambda rng: [rng.random((600, 600)), rng.random((600, 500))], (0,)),
    "triangularProduct": Case("400 × 500", lambda rng: [np.triu(rng.random((400, 400))), rng.random((400, 500))], (1,)),
    "thomas": Case("1M", lambda rng: tridiagonal(rng, 10**6), (1, 3), **SCALAR_AND_SERIAL),
    "csrTimesVector": Case("300k rows", lambda rng: csr(rng, 300_000), is_scalar=True),
    "jacobi1d": Case("20k, 1000 steps", lambda rng: [rng.random(20_000), 1000], (0,)),
    "jacobi2d": Case("700², 40 steps", lambda rng: [rng.random((700, 700)), 40], (0,), is_scalar=True),
    "gaussSeidel": Case("500², 20 sweeps", lambda rng: [rng.random((500, 500)), 20], (0,), **SCALAR_AND_SERIAL),
    "heat3d": Case("80³, 20 steps", lambda rng: [rng.random((80, 80, 80)), 20], (0,)),
    "adi": Case("400², 20 steps", lambda rng: [np.pad(rng.random((398, 398)), 1), 20], (0,)),
    "fdtd": Case("400 × 500, 60 steps", lambda rng: [*fields(rng, 400, 500), rng.random(60)], (0, 1, 2), ("ez", "hx", "hy")),
    "nBody": Case(
        "1000, 8 steps",
        lambda rng: [rng.random((1000, 3)), rng.random((1000, 3)), rng.random(1000), 8],
        (0, 1),
        ("position", "velocity"),
        is_scalar=True,
    ),
    "recursiveFilter": Case("1500 × 2000", lambda rng: [rng.random((1500, 2000))], (0,), is_scalar=True),
    "windowConvolution": Case("700², 5²", lambda rng: [rng.random((700, 700)), rng.random((5, 5))], is_scalar=True),
    "floydWarshall": Case("500²", lambda rng: [road_lengths(rng, 500)], (0,)),
    "nussinov": Case("500", lambda rng: [rng.integers(0, 4, 500, "int32")], **SCALAR_AND_SERIAL),
    "editDistance": Case("3000²", lambda rng: list(rng.integers(0, 4, (2, 3000), "uint8")), **SCALAR_AND_SERIAL),
    "knapsack": Case("1000 into 50k", lambda rng: [rng.integers(1, 500, 1000, "int32"), rng.random(1000), 50_000]),
    "viterbi": Case("3000 × 64", lambda rng: [*markov_model(rng, 64, 20), rng.integers(0, 20, 3000, "int32")]),
    "mandelbrot": Case("600 × 800", lambda _: [np.linspace(-2, 1, 800), np.linspace(-1.2, 1.2, 600), 100], is_scalar=True),
    "crc32": Case("2 MB", lambda rng: [rng.integers(0, 256, 2 * 10**6, "uint8")], **SCALAR_AND_SERIAL),
    "histogram": Case("10M", lambda rng: [rng.random(10**7), 256], **SCALAR_AND_SERIAL),
    "insertionSort": Case("10k", lambda rng: [rng.random(10_000)], (0,), **SCALAR_AND_SERIAL),
}


def named(function, result):
    return dict(zip(CASES[function].outputs, result if isinstance(result, tuple) else [result]))


def in_numpy(function):
    return getattr(import_module("loop_peers.imperative"), function)


@cache
def in_numba(function, parallel):
    # Numba's cache does not tell the two builds of a function apart.
    os.environ["NUMBA_CACHE_DIR"] = str(FOLDER.parent.parent / ".cache" / f"numba-{'parallel' if parallel else 'serial'}")
    import numba

    warnings.simplefilter("ignore", numba.NumbaPerformanceWarning)
    adapted = getattr(import_module("loop_peers.parallel"), function, None) if parallel else None
    return numba.njit(adapted or in_numpy(function), parallel=parallel, error_model="numpy", cache=True)


def imperative(build):
    def prepare(*inputs, function):
        run = build(function)
        return lambda: named(function, run(*inputs))

    return prepare


@cache
def in_jax(function, constants):
    import jax

    jax.config.update("jax_enable_x64", True)
    warnings.filterwarnings("ignore", "Some donated buffers")
    program = getattr(import_module("loop_peers.functional"), function)
    return jax.jit(program, static_argnums=constants, donate_argnums=CASES[function].assigned)


JAX_ARRAYS = {}


def functional(*inputs, function):
    """What the program assigns to is donated, so that JAX may work in place too. The rest is moved over once."""
    import jax

    run = in_jax(function, tuple(at for at, value in enumerate(inputs) if not isinstance(value, np.ndarray)))
    for at, value in enumerate(inputs):
        if at in CASES[function].assigned or at not in JAX_ARRAYS:
            JAX_ARRAYS[at] = jax.numpy.array(value).block_until_ready() if isinstance(value, np.ndarray) else value
    return lambda: named(function, jax.block_until_ready(run(*JAX_ARRAYS.values())))


TITLES = {f"{name} {case.size}": name for name, case in CASES.items()}

workload = Workload(
    problems={title: CASES[name].inputs for title, name in TITLES.items()},
    functions=TITLES,
    assigned={title: CASES[name].assigned for title, name in TITLES.items()},
    peers={
        "NumPy": imperative(in_numpy),
        "Numba": imperative(partial(in_numba, parallel=False)),
        "Numba, parallel": imperative(partial(in_numba, parallel=True)),
        "JAX": functional,
    },
    left_out={
        title: ["NumPy"] * CASES[name].is_scalar + ["Numba, parallel"] * CASES[name].is_serial
        for title, name in TITLES.items()
    },
    goal=0.7,
    mean_goal=1.3,
    tolerance=1e-9,
)
