"""all-MiniLM-L6-v2 embeds a batch of sentences of about one length."""
import numpy as np
from models import ONNX_RUNTIME, Onnx, exported, weights_of
from peers import Workload, on_jax, on_torch

LAYERS, HEADS, WIDTH = 6, 12, 384


def weights(convert):
    return {name: convert(array) for name, array in weights_of("sentence-transformers/all-MiniLM-L6-v2", "bert.").items()}


def encoder(w, tokens, norm, dense, attention, gelu):
    table = lambda name: w[f"embeddings.{name}_embeddings.weight"]
    x = norm("embeddings.LayerNorm", table("word")[tokens] + table("token_type")[0] + table("position")[: tokens.shape[1]])
    for layer in range(LAYERS):
        at = f"encoder.layer.{layer}"
        heads = (dense(f"{at}.attention.self.{part}", x).reshape(*tokens.shape, HEADS, -1).swapaxes(1, 2) for part in ("query", "key", "value"))
        mixed = attention(*heads).swapaxes(1, 2).reshape(x.shape)
        x = norm(f"{at}.attention.output.LayerNorm", x + dense(f"{at}.attention.output.dense", mixed))
        x = norm(f"{at}.output.LayerNorm", x + dense(f"{at}.output.dense", gelu(dense(f"{at}.intermediate.dense", x))))
    return x


def torch_model():
    import torch
    from torch.nn.functional import gelu, layer_norm, linear, normalize, scaled_dot_product_attention

    w = weights(torch.tensor)
    norm = lambda name, x: layer_norm(x, (WIDTH,), w[f"{name}.weight"], w[f"{name}.bias"], 1e-12)
    dense = lambda name, x: linear(x, w[f"{name}.weight"], w[f"{name}.bias"])

    def embed(tokens, lengths):
        is_token = torch.arange(tokens.shape[1]) < lengths[:, None]
        attention = lambda *heads: scaled_dot_product_attention(*heads, is_token[:, None, None])
        return normalize((encoder(w, tokens, norm, dense, attention, gelu) * is_token[..., None]).sum(1))

    return embed


def jax_embed(tokens, lengths, w):
    import jax
    import jax.numpy as jnp

    is_token = jnp.arange(tokens.shape[1]) < lengths[:, None]
    norm = lambda name, x: jax.nn.standardize(x, epsilon=1e-12) * w[f"{name}.weight"] + w[f"{name}.bias"]
    dense = lambda name, x: x @ w[f"{name}.weight"].T + w[f"{name}.bias"]
    attention = lambda q, k, v: jax.nn.softmax(jnp.where(is_token[:, None, None], q @ k.mT / q.shape[-1] ** 0.5, -jnp.inf)) @ v
    total = (encoder(w, tokens, norm, dense, attention, lambda x: jax.nn.gelu(x, False)) * is_token[..., None]).sum(1)
    return total / jnp.linalg.norm(total, axis=1, keepdims=True)


def with_jax(tokens, lengths):
    w = weights(np.asarray)
    return on_jax(lambda tokens, lengths, *arrays: jax_embed(tokens, lengths, dict(zip(w, arrays))))(tokens, lengths, *w.values())


def on_onnx(tokens, lengths):
    feeds = {"tokens": tokens, "lengths": lengths}
    return Onnx(exported(torch_model(), feeds), feeds)


def sentences(count, length):
    return lambda rng: [rng.integers(1000, 20000, (count, length), np.int32), rng.integers(3 * length // 4, length + 1, count, np.int32)]


workload = Workload(
    problems={f"{count} of {length} tokens": sentences(count, length) for count, length in ((1, 16), (32, 24), (8, 128))},
    peers={
        "PyTorch": lambda *inputs: on_torch(torch_model())(*inputs),
        "torch.compile": lambda *inputs: on_torch(torch_model(), compiled=True)(*inputs),
        "JAX": with_jax,
        ONNX_RUNTIME: on_onnx,
    },
    goal=1.2,
    tolerance=5e-5,
)
