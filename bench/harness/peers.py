"""What a file in workloads/ is made of.

A peer takes the inputs as NumPy arrays and numbers, moves them into its own library, and gives the call to time. That
call allocates its result, as ours does, and returns when the result is complete: an array, or a dict of them. Each
peer has a process of its own, so libraries are imported where they are used.
"""
import runpy
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from typing import Callable

import numpy as np


@dataclass
class Workload:
    problems: dict[str, Callable]
    """By title, a function from a random generator to the inputs."""
    peers: dict[str, Callable]
    goal: float
    """The fastest peer's time over ours."""
    tolerance: float
    """How far answers may differ, as a share of the largest magnitude."""
    goals: dict[str, float] = field(default_factory=dict)
    """By a problem's title, a goal in place of `goal`."""
    ranks: int = 1
    """For tensorc and Heat. Other peers have one process."""
    splits: tuple = ()
    """The axis on which each input is split."""
    program: str = ""
    """The name of our .tensor.ts file and of its function, if that is not the workload's."""
    functions: dict[str, str] = field(default_factory=dict)
    """By a problem's title, the name of its function, where they differ. Peers get it as the argument `function`."""
    assigned: dict[str, tuple] = field(default_factory=dict)
    """By a problem's title, the positions of the inputs that it changes. Each call gets new copies, which is not timed."""
    left_out: dict[str, list] = field(default_factory=dict)
    """By a problem's title, the peers that do not race it."""
    mean_goal: float | None = None
    """For the geometric mean over the problems."""
    measure: Callable | None = None
    """For answers that are random: from the inputs and a contestant's outputs to the figure that must agree."""
    exact: Callable | None = None
    """From the inputs to the answer in float64, where the peers' own rounding may pass the tolerance. Ours may not."""


ONE_RANK = {"tensorc, 1 rank": None}
"""As a peer: the same program on one rank, with all the cores."""

WHOLE_RUN = ExitStack()


def like(name):
    """The definitions of another workload."""
    return SimpleNamespace(**runpy.run_path(Path(__file__).parent.parent / "workloads" / f"{name}.py"))


def normal(*shapes, dtype="float32"):
    """A problem whose inputs are standard normal."""
    return lambda rng: [rng.standard_normal(shape, dtype) for shape in shapes]


def converted(inputs, convert):
    return [convert(value) if isinstance(value, np.ndarray) else value for value in inputs]


def on_numpy(function):
    return lambda *inputs: lambda: function(*inputs)


def on_torch(function, compiled=False):
    def prepare(*inputs):
        import torch

        # For the rest of the process, since entering the mode costs more than a small call.
        WHOLE_RUN.enter_context(torch.inference_mode())
        tensors = converted(inputs, torch.tensor)
        run = torch.compile(function, dynamic=False) if compiled else function
        return lambda: run(*tensors)

    return prepare


def on_torch_gradient(loss, names, compiled=False):
    """The gradients by the first inputs, which have these names."""

    def prepare(*inputs):
        import torch

        tensors = converted(inputs, torch.tensor)
        variables = [tensor.requires_grad_() for tensor in tensors[: len(names)]]
        run = torch.compile(loss, dynamic=False) if compiled else loss
        return lambda: dict(zip(names, torch.autograd.grad(run(*tensors), variables)))

    return prepare


def on_jax(function):
    """Under jit, with the numbers among the inputs as constants."""

    def prepare(*inputs):
        import jax

        if any(getattr(value, "dtype", None) == "float64" for value in inputs):
            jax.config.update("jax_enable_x64", True)
        arrays = converted(inputs, jax.numpy.array)
        run = jax.jit(function, static_argnums=[i for i, v in enumerate(inputs) if not isinstance(v, np.ndarray)])
        return lambda: jax.block_until_ready(run(*arrays))

    return prepare


def on_jax_gradient(loss, names):
    def gradients(*arguments):
        import jax

        return dict(zip(names, jax.grad(loss, range(len(names)))(*arguments)))

    return on_jax(gradients)


def on_heat(function, splits):
    def prepare(*inputs):
        import heat

        arrays = [heat.array(v, split=split) if isinstance(v, np.ndarray) else v for v, split in zip(inputs, splits)]
        return lambda: function(*arrays)

    return prepare


def array_libraries(*, numpy, torch, jax):
    """The four peers of every dense workload."""
    return {
        "NumPy": on_numpy(numpy),
        "PyTorch": on_torch(torch),
        "torch.compile": on_torch(torch, compiled=True),
        "JAX": on_jax(jax),
    }


def gradient_libraries(names, *, torch, jax):
    """The peers that differentiate a loss."""
    return {
        "PyTorch": on_torch_gradient(torch, names),
        "torch.compile": on_torch_gradient(torch, names, compiled=True),
        "JAX": on_jax_gradient(jax, names),
    }


def blas_libraries(product):
    """The peers of a bare product. torch.compile would only call what PyTorch does."""
    return {"NumPy": on_numpy(product), "PyTorch": on_torch(product), "JAX": on_jax(product)}


@dataclass
class Problem:
    function: str
    """Its name in our .tensor.ts file."""
    inputs: Callable
    peers: dict[str, Callable]


def suite(problems, **settings):
    """A workload whose problems, given by title, each have a function and peers of their own."""
    names = list(dict.fromkeys(name for problem in problems.values() for name in problem.peers))
    by_function = {problem.function: problem.peers for problem in problems.values()}

    def peer(name):
        return lambda *inputs, function: by_function[function][name](*inputs)

    return Workload(
        problems={title: problem.inputs for title, problem in problems.items()},
        functions={title: problem.function for title, problem in problems.items()},
        peers={name: peer(name) for name in names},
        left_out={title: [name for name in names if name not in problem.peers] for title, problem in problems.items()},
        **settings,
    )
