from peers import Workload, array_libraries


def matmul(a, b):
    return a @ b


def operands(m, k, n):
    return lambda rng: [rng.standard_normal((m, k), "float32"), rng.standard_normal((k, n), "float32")]


workload = Workload(
    problems={"1024 × 1024 × 1024": operands(1024, 1024, 1024), "1000 × 777 × 513": operands(1000, 777, 513)},
    peers=array_libraries(numpy=matmul, torch=matmul, jax=matmul),
    goal=0.8,
    tolerance=1e-5,
)
