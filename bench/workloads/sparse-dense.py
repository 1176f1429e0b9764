from peers import Workload, like

sparse = like("sparse-vector")

workload = Workload(
    problems=sparse.problems(lambda _, rng: [rng.random((sparse.ROWS, 32), "float32")]),
    peers=sparse.sparse_libraries(lambda a, x: a @ x),
    goal=1.5,
    tolerance=2e-5,
    program="sparse-product",
    exact=lambda *inputs: sparse.scipy_matrix(*inputs[:3]).astype("float64") @ inputs[3].astype("float64"),
)
