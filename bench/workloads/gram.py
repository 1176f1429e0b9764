"""NumPy sees that both operands are one array, and calls syrk, which works out half of the result."""
from peers import Workload, blas_libraries, normal

workload = Workload(
    problems={"xᵀ · x, 20,000 × 500": normal((20_000, 500))},
    peers=blas_libraries(lambda x: x.T @ x),
    goal=1,
    tolerance=1e-5,
)
