from peers import Workload, like

sparse = like("sparse-vector")


def and_another(matrix, rng):
    """The same rows, each moved two columns along."""
    entries = matrix.tocoo()
    entries.col[:] = (entries.col + 2) % sparse.ROWS
    return sparse.csr_parts(entries.tocsr())


def with_offsets(operation):
    """The peers need not sort their rows, so only the offsets are compared. The tests check the entries."""

    def call(a, b):
        result = operation(a, b)
        return result.indptr if hasattr(result, "indptr") else result.crow_indices()

    return sparse.sparse_libraries(call, matrices=2)


workload = Workload(problems=sparse.problems(and_another), peers=with_offsets(lambda a, b: a + b), goal=1.5, tolerance=0)
