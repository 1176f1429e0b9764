from peers import Workload, on_torch


def small_add(a, b, count):
    for _ in range(count):
        total = a + b
    return total


workload = Workload(
    problems={"10,000 calls on 100 elements": lambda rng: [rng.random(100, "float32"), rng.random(100, "float32"), 10_000]},
    peers={"PyTorch": on_torch(small_add)},
    goal=0.5,
    tolerance=0,
)
