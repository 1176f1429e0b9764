"""An epoch with Adam, from given weights and in the order of the rows, so that the mean losses can be compared."""
import gzip
import os

import numpy as np
from peers import Workload

BATCH, RATE = 128, 0.001


def fashion_mnist(rows=None):
    def read(name, offset):
        with gzip.open(os.path.join(os.environ["FASHION_MNIST"], f"train-{name}-ubyte.gz")) as file:
            return np.frombuffer(file.read(), "uint8", offset=offset)

    return read("images-idx3", 16).reshape(-1, 784)[:rows] / np.float32(255), read("labels-idx1", 8)[:rows].astype("int64")


def initial(rng, *shapes):
    """A weight of each shape, with the outputs last, and its bias."""
    draw = lambda shape, inputs: rng.uniform(-1, 1, shape).astype("float32") / np.float32(inputs**0.5)
    return [draw(part, np.prod(shape[:-1])) for shape in shapes for part in (shape, shape[-1:])]


def on_torch(forward, arrange=lambda tensor, is_weight=False: tensor, compiled=False):
    """`arrange` lays out an input or a weight as `forward` wants it."""

    def prepare(x, y, *weights):
        import torch

        x, y, start = arrange(torch.tensor(x)), torch.tensor(y), [torch.tensor(w) for w in weights]
        loss_of = lambda p, x, y: torch.nn.functional.cross_entropy(forward(p, x), y)
        loss_of = torch.compile(loss_of, dynamic=False) if compiled else loss_of

        def epoch():
            parameters = [arrange(w, True).clone().requires_grad_() for w in start]
            optimizer, total = torch.optim.Adam(parameters, RATE, fused=True), 0.0
            for inputs, labels in zip(x.split(BATCH), y.split(BATCH)):
                optimizer.zero_grad()
                loss = loss_of(parameters, inputs, labels)
                loss.backward()
                optimizer.step()
                total += loss.item() * len(labels)
            return np.float32(total / len(y))

        return epoch

    return prepare


def jax_adam_state(weights):
    import jax.numpy as jnp

    zeros = lambda: [jnp.zeros(w.shape) for w in weights]
    return [jnp.array(w) for w in weights], zeros(), zeros(), jnp.float32(0)


def jax_adam(loss_of, rate):
    """From a state and a batch to the next state and the loss, as one compiled call that reuses the state's buffers."""
    import jax
    import jax.numpy as jnp

    def step(state, x, y):
        p, m, v, count = state
        loss, g = jax.value_and_grad(loss_of)(p, x, y)
        m = [0.9 * a + 0.1 * b for a, b in zip(m, g)]
        v = [0.999 * a + 0.001 * b * b for a, b in zip(v, g)]
        first, second = 1 - 0.9 ** (count + 1), 1 - 0.999 ** (count + 1)
        p = [w - rate / first * a / (jnp.sqrt(b / second) + 1e-8) for w, a, b in zip(p, m, v)]
        return (p, m, v, count + 1), loss

    return jax.jit(step, donate_argnums=0)


def on_jax(forward):
    def prepare(x, y, *weights):
        import jax
        import jax.numpy as jnp

        def loss_of(p, x, y):
            return -jnp.take_along_axis(jax.nn.log_softmax(forward(p, x)), y[:, None], 1).mean()

        step = jax_adam(loss_of, RATE)
        batches = [(jnp.array(x[i : i + BATCH]), jnp.array(y[i : i + BATCH])) for i in range(0, len(y), BATCH)]

        def epoch():
            state, losses = jax_adam_state(weights), []
            for batch in batches:
                state, loss = step(state, *batch)
                losses.append(loss)
            return np.float32(np.average([float(loss) for loss in losses], weights=[len(labels) for _, labels in batches]))

        return epoch

    return prepare


def torch_forward(p, x):
    return p[3].addmm(p[1].addmm(x, p[0]).relu(), p[2])


def jax_forward(p, x):
    import jax

    return jax.nn.relu(x @ p[0] + p[1]) @ p[2] + p[3]


workload = Workload(
    problems={
        "Fashion-MNIST, 784-256-10, Adam, an epoch in batches of 128": lambda rng: [
            *fashion_mnist(),
            *initial(rng, (784, 256), (256, 10)),
        ]
    },
    peers={
        "PyTorch": on_torch(torch_forward),
        "torch.compile": on_torch(torch_forward, compiled=True),
        "JAX": on_jax(jax_forward),
    },
    goal=1.4,
    # Rounding decides some units' signs, and the runs drift apart from there.
    tolerance=5e-3,
)
