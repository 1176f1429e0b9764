import numpy as np
from peers import Workload

ROWS, ENTRIES = 2**19, 2**22


def banded(rng):
    rows = np.repeat(np.arange(ROWS), ENTRIES // ROWS)
    return rows, (rows + np.tile(np.arange(-4, 4), ROWS)).clip(0, ROWS - 1)


def uniform(rng):
    return rng.integers(ROWS, size=ENTRIES), rng.integers(ROWS, size=ENTRIES)


def power_law(rng):
    """The k-th row has about k ** -0.8 times the entries of the first, so a hundredth of the rows has two fifths of all."""
    return (ROWS * rng.random(ENTRIES) ** 5).astype("int64"), rng.integers(ROWS, size=ENTRIES)


def csr_parts(matrix):
    return [matrix.indptr.astype("int32"), matrix.indices.astype("int32"), matrix.data.astype("float32")]


def random_matrix(places, rng):
    import scipy.sparse

    return scipy.sparse.csr_array((rng.random(ENTRIES) + 0.5, places), (ROWS, ROWS))


def problems(more):
    """`more` gives the inputs that follow the three arrays of a matrix, from its pattern."""
    patterns = {"banded": banded, "uniform": uniform, "power law": power_law}

    def problem(pattern):
        return lambda rng: csr_parts(random_matrix(pattern(rng), rng)) + more(pattern, rng)

    return {f"{name}, 4M entries": problem(pattern) for name, pattern in patterns.items()}


def scipy_matrix(indptr, indices, data):
    import scipy.sparse

    return scipy.sparse.csr_array((data, indices, indptr), (len(indptr) - 1,) * 2)


def torch_matrix(*parts):
    import warnings

    import torch

    warnings.simplefilter("ignore")
    return torch.sparse_csr_tensor(*map(torch.tensor, parts), (len(parts[0]) - 1,) * 2)


def sparse_libraries(function, matrices=1):
    """The first inputs are the arrays of so many matrices."""

    def peer(make_matrix, make_array):
        def prepare(*inputs):
            given = [make_matrix(*inputs[3 * at : 3 * at + 3]) for at in range(matrices)]
            given += [make_array(v) if isinstance(v, np.ndarray) else v for v in inputs[3 * matrices :]]
            return lambda: function(*given)

        return prepare

    def torch_array(array):
        import torch

        return torch.tensor(array)

    return {"SciPy": peer(scipy_matrix, np.asarray), "PyTorch": peer(torch_matrix, torch_array)}


workload = Workload(
    problems=problems(lambda _, rng: [rng.random(ROWS, "float32")]),
    peers=sparse_libraries(lambda a, x: a @ x),
    goal=1,
    goals={"banded, 4M entries": 1.2},
    tolerance=2e-5,
    program="sparse-product",
)
