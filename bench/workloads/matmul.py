from peers import Workload, array_libraries


def matmul(a, b):
    return a @ b


def operands(m, k, n, dtype):
    return lambda rng: [rng.standard_normal((m, k), dtype), rng.standard_normal((k, n), dtype)]


SIZES = [(256, 256, 256), (1024, 1024, 1024), (2048, 2048, 2048), (1000, 777, 513)]


workload = Workload(
    problems={f"{m} × {k} × {n}, {t}": operands(m, k, n, t) for t in ("float32", "float64") for m, k, n in SIZES},
    peers=array_libraries(numpy=matmul, torch=matmul, jax=matmul),
    goal=1,
    tolerance=1e-5,
)
