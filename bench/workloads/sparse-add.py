from peers import Workload, like

sparse = like("sparse-vector")


def and_another(pattern, rng):
    """Drawn anew, and moved two columns along so that the bands differ too."""
    rows, columns = pattern(rng)
    return sparse.csr_parts(sparse.random_matrix((rows, (columns + 2) % sparse.ROWS), rng))


def with_offsets(operation):
    """The peers need not sort their rows, so only the offsets are compared. The tests check the entries."""

    def call(a, b):
        result = operation(a, b)
        return result.indptr if hasattr(result, "indptr") else result.crow_indices()

    return sparse.sparse_libraries(call, matrices=2)


workload = Workload(problems=sparse.problems(and_another), peers=with_offsets(lambda a, b: a + b), goal=1.5, tolerance=0)
