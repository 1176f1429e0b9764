"""A few rows times a big matrix, as in generating text. Our sizes are named, so none is known when it compiles."""
from peers import Problem, blas_libraries, normal, suite

# One matrix that no cache holds, and one of a layer of GPT-2.
SIZES = [(rows, 4096, 4096) for rows in (1, 2, 3, 4, 8)] + [(rows, 768, 3072) for rows in (1, 4)]


def problems():
    plain = blas_libraries(lambda x, w: x @ w)
    transposed = blas_libraries(lambda x, w: x @ w.T)
    for m, k, n in SIZES:
        yield f"{m} × {k} × {n}, plain", Problem("matmul", normal((m, k), (k, n)), plain)
        yield f"{m} × {k} × {n}, transposed", Problem("rightTransposed", normal((m, k), (n, k)), transposed)


workload = suite(dict(problems()), program="matmul", goal=1, tolerance=1e-5)
