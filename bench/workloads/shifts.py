"""The programs of shifts.tensor.ts. Each takes its library as `xp`."""
from functools import reduce
from importlib import import_module
from operator import add

from peers import Workload, on_jax, on_numpy

AROUND = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1)]


def repeat(xp, steps, step, state):
    if xp.__name__ != "numpy":
        return import_module("jax.lax").fori_loop(0, steps, lambda _, carried: step(carried), state)
    for _ in range(steps):
        state = step(state)
    return state


def next_generation(alive, neighbours):
    return ((neighbours == 3) | ((alive == 1) & (neighbours == 2))).astype("uint8")


def life(xp, start, steps):
    def step(alive):
        return next_generation(alive, reduce(add, (xp.roll(alive, shift, (0, 1)) for shift in AROUND if any(shift))))

    return repeat(xp, steps, step, start)


def lifeByRows(xp, start, steps):
    def step(alive):
        column = alive + xp.roll(alive, 1, 0) + xp.roll(alive, -1, 0)
        return next_generation(alive, column + xp.roll(column, 1, 1) + xp.roll(column, -1, 1) - alive)

    return repeat(xp, steps, step, start)


def laplacian(xp, u):
    return xp.roll(u, 1, 0) + xp.roll(u, -1, 0) + xp.roll(u, 1, 1) + xp.roll(u, -1, 1) - 4 * u


def residual(xp, u):
    return xp.abs(laplacian(xp, u)).max()


def correlation(xp, x, lag):
    return (x * xp.roll(x, lag, 1)).sum(0)


def blur(xp, image):
    height, width = image.shape
    padded = xp.pad(image, 1)
    return reduce(add, (padded[1 + down : height + 1 + down, 1 + right : width + 1 + right] for down, right in AROUND)) / 9


def differences(xp, x):
    return xp.concatenate([x[:, 1:], x[:, -1:]], 1) - x


def moveImage(xp, image, down, right):
    return xp.roll(image, (down, right), (0, 1))


def stream(xp, f):
    return xp.stack([xp.roll(f[at], shift, (0, 1)) for at, shift in enumerate(AROUND)])


def streamInterleaved(xp, f):
    return xp.stack([xp.roll(f[:, :, at], shift, (0, 1)) for at, shift in enumerate(AROUND)], 2)


# A function, a tensor's shape and dtype, and the other arguments.
CASES = [
    (life, [1000, 1000], "uint8", 20),
    (life, [64, 64], "uint8", 200),
    (lifeByRows, [1000, 1000], "uint8", 20),
    (laplacian, [256, 256], "float32"),
    (laplacian, [2000, 2000], "float32"),
    (laplacian, [1000, 1000], "float64"),
    (residual, [1000, 1000], "float32"),
    (correlation, [1000, 1000], "float32", 37),
    (blur, [1000, 1000], "float32"),
    (differences, [1000, 1000], "float32"),
    (moveImage, [1080, 1920, 3], "uint8", 100, -250),
    (stream, [9, 400, 400], "float32"),
    (streamInterleaved, [400, 400, 9], "float32"),
]
TITLES = [f"{function.__name__} {' × '.join(map(str, shape))}, {dtype}" for function, shape, dtype, *_ in CASES]
FUNCTIONS = {function.__name__: function for function, *_ in CASES}


def inputs(shape, dtype, *others):
    return lambda rng: [rng.integers(0, 2, shape, dtype) if dtype == "uint8" else rng.random(shape, dtype), *others]


def peer(module, run):
    def prepare(*given, function):
        xp = import_module(module)
        return run(lambda *arguments: FUNCTIONS[function](xp, *arguments))(*given)

    return prepare


workload = Workload(
    problems={title: inputs(*case[1:]) for title, case in zip(TITLES, CASES)},
    functions={title: case[0].__name__ for title, case in zip(TITLES, CASES)},
    peers={"NumPy": peer("numpy", on_numpy), "JAX": peer("jax.numpy", on_jax)},
    goal=1,
    tolerance=1e-5,
)
