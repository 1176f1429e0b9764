"""A transposed operand is stored the other way round, and every library is left to read it so."""
from peers import Problem, blas_libraries, normal, suite

SQUARE = [(size,) * 3 for size in (256, 512, 1024, 2048)]
ODD = [(1000, 777, 513), (301, 1203, 257)]


def problems():
    plain = blas_libraries(lambda a, b: a @ b)
    left = blas_libraries(lambda a, b: a.T @ b)
    right = blas_libraries(lambda a, b: a @ b.T)
    for m, k, n in SQUARE + ODD:
        yield f"{m} × {k} × {n}, float32", Problem("matmul", normal((m, k), (k, n)), plain)
    for m, k, n in (SQUARE[0], SQUARE[2], ODD[0]):
        yield f"{m} × {k} × {n}, left transposed", Problem("leftTransposed", normal((k, m), (k, n)), left)
        yield f"{m} × {k} × {n}, right transposed", Problem("rightTransposed", normal((m, k), (n, k)), right)
    for m, k, n in (SQUARE[0], *SQUARE[2:], ODD[0]):
        yield f"{m} × {k} × {n}, float64", Problem("matmul", normal((m, k), (k, n), dtype="float64"), plain)


workload = suite(dict(problems()), goal=1, tolerance=1e-5)
