import numpy as np
from peers import Workload, array_libraries


def standardize(x):
    centered = x - x.mean(0)
    return centered / (centered * centered).mean(0) ** 0.5


def numpy_in_place(x):
    centered = x - x.mean(0)
    centered /= np.sqrt(np.einsum("ij,ij->j", centered, centered) / len(x))
    return centered


def torch_in_place(x):
    centered = x - x.mean(0)
    return centered.div_(centered.square().mean(0).sqrt())


workload = Workload(
    problems={"262,144 × 64": lambda rng: [3 * rng.standard_normal((2**18, 64), "float32") + 1]},
    peers=array_libraries(numpy=numpy_in_place, torch=torch_in_place, jax=standardize),
    goal=1.5,
    # NumPy adds the rows one after another in float32.
    tolerance=2e-4,
)
