import numpy as np
from peers import Workload, on_jax, on_numpy, on_torch


def problem(n, m):
    return lambda rng: [rng.standard_normal(size, "float32") for size in (n, m)]


def scipy_method(name):
    def convolve(a, v):
        import scipy.fft
        import scipy.signal

        with scipy.fft.set_workers(-1):
            return getattr(scipy.signal, name)(a, v)

    return on_numpy(convolve)


def with_torch(a, v):
    import torch

    return torch.conv1d(a[None, None], v.flip(0)[None, None], padding=len(v) - 1)[0, 0]


def with_jax(a, v):
    import jax.numpy

    return jax.numpy.convolve(a, v)


workload = Workload(
    problems={"4M × 65": problem(2**22, 65)},
    peers={
        "NumPy": on_numpy(np.convolve),
        "SciPy oaconvolve": scipy_method("oaconvolve"),
        "PyTorch": on_torch(with_torch),
        "JAX": on_jax(with_jax),
    },
    goal=3,
    tolerance=1e-5,
)
