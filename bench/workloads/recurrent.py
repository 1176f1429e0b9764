"""The gradients of recurrent networks by their weights, each network written as a loop over its steps."""
import numpy as np
from peers import Workload

STEPS, BATCH, HIDDEN = 300, 32, 128


def problem(gates):
    def inputs(rng):
        draw = lambda *shape: rng.uniform(-1, 1, shape).astype("float32")
        weight = lambda *shape: draw(*shape, gates * HIDDEN) / np.float32(HIDDEN**0.5)
        return [draw(STEPS, BATCH, HIDDEN), weight(HIDDEN), weight(HIDDEN), weight()]

    return inputs


def step(function, tanh, sigmoid, gates, cell):
    """The next state and cell."""
    if function != "lstm":
        return tanh(gates), cell
    given, forget, new, shown = (gates[:, at * HIDDEN : (at + 1) * HIDDEN] for at in range(4))
    cell = sigmoid(forget) * cell + sigmoid(given) * tanh(new)
    return sigmoid(shown) * tanh(cell), cell


def named(gradients):
    return dict(zip(("wx", "wh", "b"), gradients))


def on_jax(xs, *weights, function):
    import jax
    import jax.numpy as jnp

    def loss(weights, xs):
        wx, wh, b = weights

        def turn(state, x):
            h, cell = step(function, jnp.tanh, jax.nn.sigmoid, x @ wx + state[0] @ wh + b, state[1])
            return (h, cell), h

        (last, _), states = jax.lax.scan(turn, (jnp.zeros((BATCH, HIDDEN)),) * 2, xs)
        return jnp.sum((last if function == "lastState" else states) ** 2)

    run, xs, weights = jax.jit(jax.grad(loss)), jnp.array(xs), [jnp.array(w) for w in weights]
    return lambda: named(jax.block_until_ready(run(weights, xs)))


def on_torch(xs, *weights, function):
    import torch

    xs, weights = torch.tensor(xs), [torch.tensor(w, requires_grad=True) for w in weights]
    wx, wh, b = weights

    def gradients():
        h = cell = torch.zeros(BATCH, HIDDEN)
        states = []
        for x in xs:
            h, cell = step(function, torch.tanh, torch.sigmoid, b.addmm(x, wx).addmm(h, wh), cell)
            states.append(h)
        loss = (h if function == "lastState" else torch.stack(states)).square().sum()
        return named(torch.autograd.grad(loss, weights))

    return gradients


SIZES = f"{STEPS} steps of {BATCH} × {HIDDEN}"
CASES = {
    f"tanh, {SIZES}, a loss on the last state": ("lastState", 1),
    f"tanh, {SIZES}, a loss on all states": ("allStates", 1),
    f"LSTM, {SIZES}": ("lstm", 4),
}

workload = Workload(
    problems={title: problem(gates) for title, (_, gates) in CASES.items()},
    functions={title: function for title, (function, _) in CASES.items()},
    peers={"PyTorch": on_torch, "JAX": on_jax},
    goal=1,
    tolerance=1e-4,
)
