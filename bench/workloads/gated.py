"""SwiGLU's activation: one half of each row, through SiLU, times the other."""
import numpy as np
from peers import Workload, array_libraries, normal


def with_numpy(x):
    gate, value = np.split(x, 2, 1)
    result = np.negative(gate)
    np.exp(result, out=result)
    result += 1
    np.divide(gate, result, out=result)
    return np.multiply(result, value, out=result)


def with_torch(x):
    import torch

    gate, value = x.chunk(2, 1)
    return torch.nn.functional.silu(gate).mul_(value)


def with_jax(x):
    import jax

    gate, value = jax.numpy.split(x, 2, 1)
    return jax.nn.silu(gate) * value


workload = Workload(
    problems={"4096 × 4096": normal((4096, 4096)), "256 × 3072": normal((256, 3072))},
    peers=array_libraries(numpy=with_numpy, torch=with_torch, jax=with_jax),
    goal=1,
    tolerance=2e-6,
)
