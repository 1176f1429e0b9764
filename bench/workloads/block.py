"""A block of GPT-2: causal attention and a perceptron, each after a layer norm and with a residual."""
import numpy as np
from models import ONNX_RUNTIME, Onnx, exported
from peers import Problem, gradient_libraries, on_jax, on_torch, suite

HEAD_SIZE = 64
LAYERS = ("attentionNorm", "qkv", "out", "mlpNorm", "up", "down")
WEIGHTS = [f"{layer}.{part}" for layer in LAYERS for part in ("weight", "bias")]


def weights(rng, width):
    """In the order of WEIGHTS."""
    draw = lambda *shape: rng.standard_normal(shape, "float32")
    norm = lambda: [1 + 0.1 * draw(width), 0.1 * draw(width)]
    dense = lambda inputs, outputs: [draw(inputs, outputs) / np.float32(inputs**0.5), 0.1 * draw(outputs)]
    return norm() + dense(width, 3 * width) + dense(width, width) + norm() + dense(width, 4 * width) + dense(4 * width, width)


def torch_block(x, *w):
    from torch.nn.functional import gelu, layer_norm, linear, scaled_dot_product_attention

    norm = lambda x, weight, bias: layer_norm(x, weight.shape, weight, bias)
    dense = lambda x, weight, bias: linear(x, weight.T, bias)
    q, k, v = dense(norm(x, *w[0:2]), *w[2:4]).unflatten(2, (3, -1, HEAD_SIZE)).permute(2, 0, 3, 1, 4)
    mixed = scaled_dot_product_attention(q, k, v, is_causal=True)
    x = x + dense(mixed.transpose(1, 2).flatten(2), *w[4:6])
    return x + dense(gelu(dense(norm(x, *w[6:8]), *w[8:10]), approximate="tanh"), *w[10:12])


def jax_norm(x, weight, bias):
    import jax

    return jax.nn.standardize(x, epsilon=1e-5) * weight + bias


def jax_block(x, *w):
    """Rows are kept flat and heads come first, which XLA runs faster than jax.nn.dot_product_attention."""
    import jax
    import jax.numpy as jnp

    dense = lambda x, weight, bias: x @ weight + bias
    batch, length, width = x.shape
    x = x.reshape(-1, width)
    q, k, v = dense(jax_norm(x, *w[0:2]), *w[2:4]).reshape(batch, length, 3, -1, HEAD_SIZE).transpose(2, 0, 3, 1, 4)
    scores = jnp.where(jnp.tri(length, dtype=bool), q @ k.mT / HEAD_SIZE**0.5, -jnp.inf)
    x = x + dense((jax.nn.softmax(scores) @ v).swapaxes(1, 2).reshape(x.shape), *w[4:6])
    x = x + dense(jax.nn.gelu(dense(jax_norm(x, *w[6:8]), *w[8:10])), *w[10:12])
    return x.reshape(batch, length, width)


def inputs(rng):
    return [rng.standard_normal((4, 256, 384), "float32"), *weights(rng, 384)]


def mean_square(block):
    return lambda *arguments: (block(*arguments) ** 2).mean()


def on_onnx(x, *w):
    import torch

    constants = [torch.tensor(array) for array in w]
    return Onnx(exported(lambda x: torch_block(x, *constants), {"x": x}), {"x": x})


FORWARD = {
    "PyTorch": on_torch(torch_block),
    "torch.compile": on_torch(torch_block, compiled=True),
    "JAX": on_jax(jax_block),
    ONNX_RUNTIME: on_onnx,
}
BACKWARD = gradient_libraries(["x", *WEIGHTS], torch=mean_square(torch_block), jax=mean_square(jax_block))

workload = suite(
    {
        "4 × 256 × 384, forward": Problem("block", inputs, FORWARD),
        "4 × 256 × 384, gradient": Problem("blockGradient", inputs, BACKWARD),
    },
    goal=1.3,
    tolerance=2e-5,
)
