"""Steps of Adam on a small GPT. Each call goes on from the last, and the first call's mean loss is compared."""
import numpy as np
from peers import Workload, like

block, tied, dense = like("block"), like("tied-loss"), like("train-dense")

WORDS, WIDTH, BATCH, LENGTH = 2000, 256, 8, 128
STEPS, RATE = 2, 1e-4


def problem(layers):
    def inputs(rng):
        text = rng.integers(WORDS, size=(BATCH, LENGTH + 1))
        tables = [0.05 * rng.standard_normal((rows, WIDTH), "float32") for rows in (WORDS, LENGTH)]
        norm = [np.ones(WIDTH, "float32"), np.zeros(WIDTH, "float32")]
        return [text[:, :-1], text[:, 1:], *tables, *norm, *(w for _ in range(layers) for w in block.weights(rng, WIDTH))]

    return inputs


def through_blocks(one_block, x, weights):
    for at in range(0, len(weights), len(block.WEIGHTS)):
        x = one_block(x, *weights[at : at + len(block.WEIGHTS)])
    return x


def torch_loss(parameters, tokens, labels):
    from torch.nn.functional import cross_entropy, embedding, layer_norm, linear

    words, positions, gain, bias, *weights = parameters
    x = through_blocks(block.torch_block, embedding(tokens, words) + positions, weights)
    return cross_entropy(linear(layer_norm(x, gain.shape, gain, bias), words).flatten(0, 1), labels.flatten())


def jax_loss(parameters, tokens, labels):
    words, positions, gain, bias, *weights = parameters
    x = through_blocks(block.jax_block, words[tokens] + positions, weights)
    return tied.jax_cross_entropy(block.jax_norm(x, gain, bias).reshape(-1, WIDTH) @ words.T, labels.flatten())


def on_torch(compiled):
    def prepare(tokens, labels, *weights):
        import torch

        batch = torch.tensor(tokens), torch.tensor(labels)
        parameters = [torch.tensor(w, requires_grad=True) for w in weights]
        optimizer = torch.optim.Adam(parameters, RATE, fused=True)
        loss_of = torch.compile(torch_loss, dynamic=False) if compiled else torch_loss

        def step():
            optimizer.zero_grad()
            loss = loss_of(parameters, *batch)
            loss.backward()
            optimizer.step()
            return loss.item()

        return lambda: np.float32(np.mean([step() for _ in range(STEPS)]))

    return prepare


def on_jax(tokens, labels, *weights):
    import jax.numpy as jnp

    batch = jnp.array(tokens), jnp.array(labels)
    adam, state = dense.jax_adam(jax_loss, RATE), dense.jax_adam_state(weights)

    def step():
        nonlocal state
        state, loss = adam(state, *batch)
        return float(loss)

    return lambda: np.float32(np.mean([step() for _ in range(STEPS)]))


workload = Workload(
    problems={f"{layers} layers, {STEPS} steps of {BATCH} × {LENGTH} × {WIDTH}": problem(layers) for layers in (4, 12)},
    peers={"PyTorch": on_torch(compiled=False), "torch.compile": on_torch(compiled=True), "JAX": on_jax},
    goal=1.4,
    tolerance=1e-5,
)
