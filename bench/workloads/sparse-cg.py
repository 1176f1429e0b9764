import numpy as np
from peers import Workload, like

sparse = like("sparse-vector")


def poisson(rng):
    import scipy.sparse

    line = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(1000, 1000))
    return sparse.csr_parts(scipy.sparse.kronsum(line, line, "csr")) + [rng.standard_normal(10**6, "float32"), 50]


def conjugate_gradients(a, b, steps):
    """In place wherever the library allows it."""
    x, residual, direction = 0 * b, 1 * b, 1 * b
    is_numpy = isinstance(b, np.ndarray)
    if is_numpy:
        from scipy.linalg.blas import saxpy
    add_scaled = (lambda y, v, scale: saxpy(v, y, a=scale)) if is_numpy else (lambda y, v, scale: y.add_(v, alpha=scale))
    error = float(b @ b)
    for _ in range(steps):
        image = a @ direction
        length = error / float(direction @ image)
        add_scaled(x, direction, length)
        add_scaled(residual, image, -length)
        last, error = error, float(residual @ residual)
        direction *= error / last
        direction += residual
    return x


workload = Workload(
    problems={"50 steps on 1M unknowns": poisson},
    peers=sparse.sparse_libraries(conjugate_gradients),
    goal=1.8,
    tolerance=1e-3,
)
