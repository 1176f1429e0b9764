"""Two ranks of one thread, beside one rank of two."""
from peers import ONE_RANK, Workload, like

alone = like("standardize").workload
workload = Workload(alone.problems, ONE_RANK, 0.85, alone.tolerance, ranks=2, splits=(0,), program="standardize")
