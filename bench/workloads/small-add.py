from peers import Problem, on_torch, suite


def small_add(a, b, count):
    for _ in range(count):
        total = a + b
    return total


def inputs(rng):
    return [rng.random(100, "float32"), rng.random(100, "float32"), 10_000]


PEERS = {"PyTorch": on_torch(small_add)}

workload = suite(
    {
        "10,000 calls on 100 elements, of the library": Problem("libraryCalls", inputs, PEERS),
        "10,000 calls on 100 elements, of a user's function": Problem("compiledCalls", inputs, PEERS),
    },
    goal=1.5,
    tolerance=0,
)
