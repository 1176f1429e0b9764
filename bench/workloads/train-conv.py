"""The convolutional network of examples/fashion-mnist.ts. PyTorch has its images channels last, which is its fastest."""
from peers import Workload, like

dense = like("train-dense")


def problem(rng):
    x, y = dense.fashion_mnist(20 * dense.BATCH)
    return [x.reshape(-1, 28, 28, 1), y, *dense.initial(rng, (3, 3, 1, 32), (3, 3, 32, 64), (3136, 128), (128, 10))]


def arrange(tensor, is_weight=False):
    import torch

    if tensor.ndim < 4:
        return tensor
    return tensor.permute((3, 2, 0, 1) if is_weight else (0, 3, 1, 2)).contiguous(memory_format=torch.channels_last)


def torch_forward(p, x):
    from torch.nn.functional import conv2d, max_pool2d

    for weight, bias in (p[0:2], p[2:4]):
        x = max_pool2d(conv2d(x, weight, bias, padding=1).relu(), 2)
    return dense.torch_forward(p[4:], x.permute(0, 2, 3, 1).flatten(1))


def jax_forward(p, x):
    import jax

    for weight, bias in (p[0:2], p[2:4]):
        x = jax.lax.conv_general_dilated(x, weight, (1, 1), "SAME", dimension_numbers=("NHWC", "HWIO", "NHWC"))
        x = jax.lax.reduce_window(jax.nn.relu(x + bias), -jax.numpy.inf, jax.lax.max, (1, 2, 2, 1), (1, 2, 2, 1), "VALID")
    return dense.jax_forward(p[4:], x.reshape(len(x), -1))


workload = Workload(
    problems={"Fashion-MNIST, convolutions of 32 and 64 filters, Adam, 20 batches of 128": problem},
    peers={
        "PyTorch": dense.on_torch(torch_forward, arrange),
        "torch.compile": dense.on_torch(torch_forward, arrange, compiled=True),
        "JAX": dense.on_jax(jax_forward),
    },
    goal=1,
    tolerance=dense.workload.tolerance,
)
