import itertools

import numpy as np
from peers import Workload


def numpy(count):
    generator = np.random.default_rng(0)
    return lambda: generator.standard_normal(count, "float32")


def pytorch(count):
    import torch

    return lambda: torch.randn(count)


def on_jax(count):
    import jax

    draw, seeds = jax.jit(lambda seed: jax.random.normal(jax.random.key(seed), (count,))), itertools.count()
    return lambda: draw(next(seeds)).block_until_ready()


workload = Workload(
    problems={"16M elements": lambda _: [2**24]},
    peers={"NumPy": numpy, "PyTorch": pytorch, "JAX": on_jax},
    goal=3,
    tolerance=5e-3,
    measure=lambda _, outputs: np.quantile(outputs["result"], [0.001, 0.1, 0.3, 0.5, 0.7, 0.9, 0.999]),
)
