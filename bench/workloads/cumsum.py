import numpy as np
from peers import Workload, array_libraries

workload = Workload(
    problems={"16M elements": lambda rng: [rng.random(2**24, "float32") - np.float32(0.5)]},
    peers=array_libraries(numpy=np.cumsum, torch=lambda x: x.cumsum(0), jax=lambda x: x.cumsum()),
    goal=2,
    # NumPy adds all 16M terms in turn, and its rounding errors pile up.
    tolerance=1e-3,
)
