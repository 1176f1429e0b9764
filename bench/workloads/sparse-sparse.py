from peers import Workload, like

sparse, add = like("sparse-vector"), like("sparse-add")

workload = Workload(
    problems=sparse.problems(add.and_another), peers=add.with_offsets(lambda a, b: a @ b), goal=1.5, tolerance=0
)
