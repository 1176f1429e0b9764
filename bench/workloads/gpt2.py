"""distilgpt2 generates STEPS tokens, each from the one before. Reading the prompt into the cache is not timed."""
import numpy as np
from models import ONNX_RUNTIME, Onnx, exported, weights_of
from peers import WHOLE_RUN, Workload

STEPS, LAYERS, HEADS, WIDTH = 16, 6, 12, 768


def weights(convert):
    return {name: convert(array) for name, array in weights_of("distilbert/distilgpt2", "transformer.").items()}


def torch_step(w, tokens, positions, attend):
    """`attend` takes a layer's number, queries, keys and values, and looks after the cache."""
    import torch
    from torch.nn.functional import gelu, layer_norm, linear

    norm = lambda name, x: layer_norm(x, (WIDTH,), w[f"{name}.weight"], w[f"{name}.bias"])
    dense = lambda name, x: torch.addmm(w[f"{name}.bias"], x.flatten(0, 1), w[f"{name}.weight"]).view(*tokens.shape, -1)
    x = w["wte.weight"][tokens] + w["wpe.weight"][positions]
    for layer in range(LAYERS):
        at = f"h.{layer}"
        qkv = dense(f"{at}.attn.c_attn", norm(f"{at}.ln_1", x)).view(*tokens.shape, 3, HEADS, -1).permute(2, 0, 3, 1, 4)
        x = x + dense(f"{at}.attn.c_proj", attend(layer, *qkv).transpose(1, 2).flatten(2))
        x = x + dense(f"{at}.mlp.c_proj", gelu(dense(f"{at}.mlp.c_fc", norm(f"{at}.ln_2", x)), approximate="tanh"))
    return linear(norm("ln_f", x[:, -1]), w["wte.weight"]).argmax(1, keepdim=True).int()


def read_prompt(w, prompt):
    """The first token after it, and each layer's keys and values, with room for the steps."""
    import torch
    from torch.nn.functional import pad, scaled_dot_product_attention

    caches = []

    def attend(_, q, k, v):
        caches.extend(pad(part, (0, 0, 0, STEPS)) for part in (k, v))
        return scaled_dot_product_attention(q, k, v, is_causal=True)

    return torch_step(w, torch.tensor(prompt), slice(prompt.shape[1]), attend), caches


def on_torch(prompt, compiled=False):
    import torch
    from torch.nn.functional import scaled_dot_product_attention

    WHOLE_RUN.enter_context(torch.inference_mode())
    w = weights(torch.tensor)
    first, caches = read_prompt(w, prompt)

    def step(tokens, at):
        def attend(layer, q, k, v):
            keys, values = caches[2 * layer : 2 * layer + 2]
            keys[:, :, at : at + 1], values[:, :, at : at + 1] = k, v
            return scaled_dot_product_attention(q, keys[:, :, : at + 1], values[:, :, : at + 1])

        return torch_step(w, tokens, slice(at, at + 1), attend)

    run = torch.compile(step) if compiled else step

    def generate():
        tokens = first
        for at in range(prompt.shape[1], prompt.shape[1] + STEPS):
            tokens = run(tokens, at)
        return tokens

    return generate


def on_onnx(prompt):
    """The cache goes in and comes out one longer, as in the models that Hugging Face exports."""
    import torch
    from torch.nn.functional import scaled_dot_product_attention

    w = weights(torch.tensor)
    first, caches = read_prompt(w, prompt)
    past = {f"past{at}": cache[:, :, :-STEPS].numpy().copy() for at, cache in enumerate(caches)}

    def step(tokens, *past):
        present = []

        def attend(layer, q, *new):
            present.extend(torch.cat(pair, 2) for pair in zip(past[2 * layer :], new))
            return scaled_dot_product_attention(q, *present[-2:])

        return torch_step(w, tokens, past[0].shape[2], attend), *present

    feeds = {"tokens": first.numpy(), **past}
    carried = {"result": "tokens", **{f"{name}.next": name for name in past}}
    return Onnx(exported(step, feeds, carried, {name: [2] for name in past}), feeds, STEPS, carried)


def on_jax(prompt):
    """The cache is donated, so it is updated in place. Its sizes are fixed, and a mask hides what is not there yet."""
    import jax
    import jax.numpy as jnp

    def step(w, caches, tokens, start):
        norm = lambda name, x: jax.nn.standardize(x, epsilon=1e-5) * w[f"{name}.weight"] + w[f"{name}.bias"]
        dense = lambda name, x: x @ w[f"{name}.weight"] + w[f"{name}.bias"]
        positions = start + jnp.arange(tokens.shape[1])
        x = (w["wte.weight"][tokens] + w["wpe.weight"][positions]).reshape(-1, WIDTH)
        updated = []
        for layer, cache in enumerate(caches):
            at = f"h.{layer}"
            q, *new = dense(f"{at}.attn.c_attn", norm(f"{at}.ln_1", x)).reshape(*tokens.shape, 3, HEADS, -1).transpose(2, 0, 3, 1, 4)
            k, v = (jax.lax.dynamic_update_slice_in_dim(old, part, start, 2) for old, part in zip(cache, new))
            updated.append((k, v))
            scores = jnp.where(jnp.arange(k.shape[2]) <= positions[:, None], q @ k.mT / q.shape[-1] ** 0.5, -jnp.inf)
            x = x + dense(f"{at}.attn.c_proj", (jax.nn.softmax(scores) @ v).swapaxes(1, 2).reshape(x.shape))
            x = x + dense(f"{at}.mlp.c_proj", jax.nn.gelu(dense(f"{at}.mlp.c_fc", norm(f"{at}.ln_2", x))))
        last = norm("ln_f", x.reshape(*tokens.shape, -1)[:, -1])
        return updated, jnp.einsum("bd,vd->bv", last, w["wte.weight"]).argmax(1, keepdims=True)

    run, w = jax.jit(step, donate_argnums=1), weights(jnp.array)
    batch, length = prompt.shape
    empty = lambda: jnp.zeros((batch, HEADS, length + STEPS, WIDTH // HEADS))
    caches, first = run(w, [(empty(), empty()) for _ in range(LAYERS)], prompt, 0)

    def generate():
        nonlocal caches
        tokens = first
        for at in range(length, length + STEPS):
            caches, tokens = run(w, caches, tokens, at)
        return tokens.block_until_ready()

    return generate


def prompt(batch, length):
    return lambda rng: [rng.integers(256, 5000, (batch, length), np.int32)]


workload = Workload(
    problems={f"batch {batch}, {STEPS} tokens after {length}": prompt(batch, length) for batch in (1, 4) for length in (10, 900)},
    peers={
        "PyTorch": on_torch,
        "torch.compile": lambda prompt: on_torch(prompt, compiled=True),
        "JAX": on_jax,
        ONNX_RUNTIME: on_onnx,
    },
    goal=1.3,
    tolerance=0,
)
