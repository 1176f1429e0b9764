"""Published models, in the folder where the examples keep them, and models for onnxruntime-node."""
import os
import sys
import urllib.request
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path

ONNX_RUNTIME = "onnxruntime-node"
DOWNLOADS = Path(__file__).parents[2] / ".cache" / "models"


def file_of(model, name):
    path = DOWNLOADS / model / name
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = f"{path}.{os.getpid()}.partial"
        urllib.request.urlretrieve(f"{os.environ.get('HF_ENDPOINT', 'https://huggingface.co')}/{model}/resolve/main/{name}", partial)
        os.replace(partial, path)
    return path


def weights_of(model, prefix):
    from safetensors.numpy import load_file

    return {name.removeprefix(prefix): array for name, array in load_file(file_of(model, "model.safetensors")).items()}


@dataclass
class Onnx:
    """What the peer ONNX_RUNTIME gives in place of a call. The model's output "result" is its answer."""

    write: callable
    """Writes the model to a path."""
    feeds: dict
    steps: int = 1
    carried: dict = field(default_factory=dict)
    """By the name of an output, the input that it becomes in the next step."""


def exported(function, feeds, outputs=("result",), dynamic_axes=None):
    """A writer for a function of PyTorch's. What it closes over becomes constant, so the runtime packs it ahead."""

    def write(path):
        import torch

        module = type("Exported", (torch.nn.Module,), {"forward": lambda _, *inputs: function(*inputs)})()
        names = {"input_names": list(feeds), "output_names": list(outputs), "dynamic_axes": dynamic_axes}
        with redirect_stdout(sys.stderr), torch.no_grad():
            torch.onnx.export(module, tuple(map(torch.tensor, feeds.values())), path, opset_version=20, dynamo=False, **names)

    return write
