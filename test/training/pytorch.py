"""Writes pytorch.json: PyTorch's outputs and gradients for each layer and loss, and 20 steps of each optimizer."""
import json
from pathlib import Path

import torch
from torch import nn
from torch.nn import functional as F

torch.set_default_dtype(torch.float64)
torch.manual_seed(0)


def draw(*shape):
    return (torch.randn(shape) * 1000).round() / 1000


def stored(tensor):
    data = [float(f"{element:.13g}") for element in tensor.detach().flatten().tolist()]
    return {"shape": list(tensor.shape), "dtype": str(tensor.dtype)[6:], "data": data}


def channels_first(function):
    return lambda x, **weights: function(x.permute(0, 3, 1, 2), **weights).permute(0, 2, 3, 1)


def conv(**options):
    return channels_first(lambda x, weight, bias=None: F.conv2d(x, weight.permute(3, 2, 0, 1), bias, **options))


running = [torch.zeros(3), torch.ones(3)]
affine = lambda: {"weight": draw(3), "bias": draw(3)}
labels, soft, bits, wanted = torch.tensor([2, 0, 1, 2]), draw(4, 3).softmax(1), draw(4, 2).sigmoid(), draw(4, 2)

layers = {
    "dense": (lambda x, weight, bias: x @ weight + bias, draw(2, 3, 4), {"weight": draw(4, 3), "bias": draw(3)}),
    "conv2d": (conv(), draw(2, 5, 4, 2), {"weight": draw(3, 2, 2, 3), "bias": draw(3)}),
    "conv2d, strided and padded": (conv(stride=(2, 3), padding=(1, 2)), draw(1, 6, 5, 2), {"weight": draw(3, 3, 2, 2)}),
    "conv2d, same": (conv(padding="same"), draw(1, 4, 4, 1), {"weight": draw(2, 3, 1, 2), "bias": draw(2)}),
    "maxPool2d": (channels_first(lambda x: F.max_pool2d(x, 2)), draw(2, 5, 4, 2), {}),
    "maxPool2d, overlapping": (channels_first(lambda x: F.max_pool2d(x, 3, 2)), draw(1, 5, 6, 2), {}),
    "flatten": (lambda x: x.flatten(1), draw(2, 2, 3), {}),
    "embedding": (F.embedding, torch.tensor([[0, 3], [3, 1]]), {"weight": draw(5, 3)}),
    "layerNorm": (lambda x, weight, bias: F.layer_norm(x, [3], weight, bias), draw(2, 2, 3), affine()),
    "batchNorm": (channels_first(lambda x, **w: F.batch_norm(x, *running, training=True, **w)), draw(3, 2, 2, 3), affine()),
    "relu": (F.relu, torch.tensor([-1.0, 0, 2]), {}),
    "gelu": (lambda x: F.gelu(x, approximate="tanh"), draw(6), {}),
    "tanh": (torch.tanh, draw(6), {}),
    "sigmoid": (torch.sigmoid, torch.tensor([-800.0, -1, 0, 2, 800]), {}),
    "softmax": (lambda x: x.softmax(-1), draw(2, 3) + 900, {}),
    "crossEntropy": (lambda x: F.cross_entropy(x, labels), draw(4, 3) * 30, {}, labels),
    "crossEntropy, of probabilities": (lambda x: F.cross_entropy(x, soft), draw(4, 3), {}, soft),
    "binaryCrossEntropy": (lambda x: F.binary_cross_entropy_with_logits(x, bits), draw(4, 2).round() * 9, {}, bits),
    "mse": (lambda x: F.mse_loss(x, wanted), draw(4, 2), {}, wanted),
}


def layer(function, x, weights, target=None):
    inputs = {name: t.requires_grad_() for name, t in {"x": x, **weights}.items() if t.is_floating_point()}
    output = function(x, **weights)
    seed = draw(*output.shape)
    (output * seed).sum().backward()
    given = {"x": x, "output": output, "seed": seed, **({} if target is None else {"target": target})}
    return {
        **{name: stored(t) for name, t in given.items()},
        "weights": {name: stored(t) for name, t in weights.items()},
        "gradients": {name: stored(t.grad) for name, t in inputs.items()},
    }


x, y = draw(10, 4), torch.randint(3, [10])
start = {"0.weight": draw(4, 5), "0.bias": draw(5), "2.weight": draw(5, 3), "2.bias": draw(3)}
optim, schedules = torch.optim, torch.optim.lr_scheduler
optimizers = {
    "sgd": lambda p: [optim.SGD(p, 0.1)],
    "sgd with momentum": lambda p: [optim.SGD(p, 0.05, momentum=0.9, weight_decay=0.01)],
    "sgd with Nesterov's momentum": lambda p: [optim.SGD(p, 0.05, momentum=0.8, nesterov=True)],
    "adam": lambda p: [optim.Adam(p, 0.01)],
    "adam with decay": lambda p: [optim.Adam(p, 0.02, (0.8, 0.9), 1e-3, weight_decay=0.1)],
    "adamw": lambda p: [optim.AdamW(p, 0.05)],
    "two optimizers": lambda p: [optim.Adam(p[:2], 0.01), optim.SGD(p[2:3], 0.1)],
    "clipNorm and stepDecay": lambda p: [optim.SGD(p, 0.5)],
    "clipValue and cosineDecay": lambda p: [optim.SGD(p, 0.5)],
}
extras = {
    "clipNorm and stepDecay": (lambda p: nn.utils.clip_grad_norm_(p, 0.3), lambda o: schedules.StepLR(o, 6, 0.5)),
    "clipValue and cosineDecay": (lambda p: nn.utils.clip_grad_value_(p, 0.05), lambda o: schedules.CosineAnnealingLR(o, 20, 0.1)),
}


def run(name):
    p = [weight.clone().requires_grad_() for weight in start.values()]
    chosen, losses = optimizers[name](p), []
    clip, schedule = extras.get(name, (lambda p: None, lambda o: None))
    schedule = schedule(chosen[0])
    for inputs, targets in list(zip(x.split(3), y.split(3))) * 5:
        for weight in p:
            weight.grad = None
        loss = F.cross_entropy((inputs @ p[0] + p[1]).tanh() @ p[2] + p[3], targets)
        loss.backward()
        clip(p)
        for stepper in chosen + ([schedule] if schedule else []):
            stepper.step()
        losses.append(loss)
    return {"losses": stored(torch.stack(losses)), "weights": dict(zip(start, map(stored, p)))}


answers = {
    "layers": {name: layer(*case) for name, case in layers.items()},
    "running": {"runningMean": stored(running[0]), "runningVariance": stored(running[1])},
    "problem": {"x": stored(x), "y": stored(y), "weights": {name: stored(t) for name, t in start.items()}},
    "optimizers": {name: run(name) for name in optimizers},
}
Path(__file__).with_suffix(".json").write_text(json.dumps(answers, separators=(",", ":")) + "\n")
