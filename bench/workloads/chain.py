import numpy as np
from peers import Workload, array_libraries


def chain(a, b):
    return (abs(a * b + a - 0.5) / (b + 1)).clip(0.1, 0.9)


def numpy_in_place(a, b):
    x = a * b
    x += a
    x -= 0.5
    np.abs(x, out=x)
    x /= b + 1
    return x.clip(0.1, 0.9, out=x)


def torch_in_place(a, b):
    return a.addcmul(a, b).sub_(0.5).abs_().div_(b + 1).clamp_(0.1, 0.9)


workload = Workload(
    problems={"16M elements": lambda rng: [rng.random(2**24, "float32") for _ in range(2)]},
    peers=array_libraries(numpy=numpy_in_place, torch=torch_in_place, jax=chain),
    goal=1,
    tolerance=1e-6,
)
