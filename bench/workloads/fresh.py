"""The programs of fresh.tensor.ts. Each takes its library as `xp`, and that library's functions for networks as `nn`."""
from importlib import import_module

import numpy as np
from peers import Problem, gradient_libraries, on_jax, on_torch, suite


def is_torch(xp):
    return xp.__name__ == "torch"


def unit(xp, x):
    return x / xp.linalg.vector_norm(x, axis=-1, keepdims=True)


def gatedPerceptron(xp, nn, x, gain, gate, up, down):
    normed = nn.rms_norm(x, gain.shape, gain, 1e-6) if is_torch(xp) else x / xp.sqrt((x * x).mean(-1, keepdims=True) + 1e-6) * gain
    return x + (nn.silu(normed @ gate) * (normed @ up)) @ down


def windowedAttention(xp, nn, q, k, v):
    position = xp.arange(q.shape[1])
    is_near = abs(position[:, None] - position) <= 64
    if is_torch(xp):
        return nn.scaled_dot_product_attention(q[None], k[None], v[None], is_near)[0]
    return nn.softmax(xp.where(is_near, q @ k.mT / q.shape[2] ** 0.5, -xp.inf)) @ v


def mixer(xp, nn, x, tokens_up, tokens_down, up, down):
    x = x + (nn.relu(x.mT @ tokens_up) @ tokens_down).mT
    return x + nn.relu(x @ up) @ down


def lowRankAdapter(xp, nn, x, weight, a, b):
    return x @ weight.T + 0.5 * (x @ a.T @ b.T)


def bestMatch(xp, nn, queries, documents):
    return (unit(xp, queries) @ unit(xp, documents).T).argmax(1)


def kernelRegression(xp, nn, x, centers, weights):
    squared = (x * x).sum(1, keepdims=True) - 2 * (x @ centers.T) + (centers * centers).sum(1)
    return xp.exp(-squared / x.shape[1]) @ weights


def styleMatrices(xp, nn, features):
    flat = features.reshape(*features.shape[:2], -1)
    return flat @ flat.mT / flat.shape[2]


def factorizationStep(xp, nn, v, w, h):
    h = h * (w.T @ v) / (w.T @ w @ h)
    return w * (v @ h.T) / (w @ (h @ h.T))


def contrastiveGradient(xp, nn, images, texts):
    a, b = unit(xp, images), unit(xp, texts)
    logits, logsumexp = 10 * (a @ b.T), (xp if is_torch(xp) else nn).logsumexp
    return logsumexp(logits, 0).mean() + logsumexp(logits, 1).mean() - 20 * (a * b).sum(1).mean()


def autoencoderGradient(xp, nn, encoder, decoder, x):
    return ((xp.tanh(x @ encoder) @ decoder - x) ** 2).mean()


def problem(program, shapes, by=None, positive=False):
    """`by` names the inputs by which to differentiate."""

    def inputs(rng):
        drawn = [rng.standard_normal(shape, "float32") / np.float32(shape[-1] ** 0.25) for shape in shapes]
        return [abs(array) for array in drawn] if positive else drawn

    def in_torch(*inputs):
        import torch

        return program(torch, torch.nn.functional, *inputs)

    in_jax = lambda *inputs: program(import_module("jax.numpy"), import_module("jax.nn"), *inputs)
    forward = {"PyTorch": on_torch(in_torch), "torch.compile": on_torch(in_torch, compiled=True), "JAX": on_jax(in_jax)}
    return Problem(program.__name__, inputs, gradient_libraries(by, torch=in_torch, jax=in_jax) if by else forward)


workload = suite(
    {
        "gated perceptron, 2 × 200 × 512": problem(gatedPerceptron, [(2, 200, 512), (512,), (512, 1376), (512, 1376), (1376, 512)]),
        "windowed attention, 8 × 700 × 48": problem(windowedAttention, [(8, 700, 48)] * 3),
        "mixer layer, 8 × 196 × 256": problem(mixer, [(8, 196, 256), (196, 128), (128, 196), (256, 1024), (1024, 256)]),
        "low-rank adapter, 6 × 2048": problem(lowRankAdapter, [(6, 2048), (2048, 2048), (16, 2048), (2048, 16)]),
        "best match, 500 of 30,000 × 96": problem(bestMatch, [(500, 96), (30_000, 96)]),
        "kernel regression, 10,000 × 20": problem(kernelRegression, [(10_000, 20), (1500, 20), (1500, 3)]),
        "style matrices, 4 × 256 × 40 × 40": problem(styleMatrices, [(4, 256, 40, 40)]),
        "factorization step, 3000 × 2000": problem(factorizationStep, [(3000, 2000), (3000, 40), (40, 2000)], positive=True),
        "contrastive loss, gradient, 1500 × 128": problem(contrastiveGradient, [(1500, 128)] * 2, ["images", "texts"]),
        "autoencoder, gradient, 5000 × 300": problem(autoencoderGradient, [(300, 50), (50, 300), (5000, 300)], ["encoder", "decoder"]),
    },
    goal=0.9,
    mean_goal=1.2,
    tolerance=5e-5,
)
