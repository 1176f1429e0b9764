from peers import Workload, array_libraries


def problem(rows, width, count):
    return lambda rng: [rng.random((rows, width), "float32"), rng.integers(rows, size=count, dtype="int32")]


workload = Workload(
    problems={
        "32,768 of 50,000 × 384": problem(50_000, 384, 32_768),
        "1M of 1M × 16": problem(10**6, 16, 10**6),
    },
    peers=array_libraries(
        numpy=lambda table, ids: table.take(ids, 0),
        torch=lambda table, ids: table.index_select(0, ids),
        jax=lambda table, ids: table[ids],
    ),
    goal=1,
    tolerance=0,
)
