import numpy as np
from peers import Workload, array_libraries


def with_numpy(x):
    bell = x * x
    np.exp(np.negative(bell, out=bell), out=bell)
    return np.multiply(bell, np.tanh(x), out=bell)


def with_jax(x):
    import jax.numpy as jnp

    return jnp.tanh(x) * jnp.exp(-x * x)


workload = Workload(
    problems={"tanh(x) * exp(-x * x), 16M elements": lambda rng: [rng.standard_normal(2**24, "float32")]},
    peers=array_libraries(numpy=with_numpy, torch=lambda x: x.square().neg_().exp_().mul_(x.tanh()), jax=with_jax),
    goal=1,
    tolerance=2e-6,
)
