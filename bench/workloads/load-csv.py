import tempfile

import numpy as np
from peers import Workload


def csv_bytes(rng):
    rows = rng.standard_normal((2**15, 10)) * 100
    piece = "".join(",".join(f"{cell:.5f}" for cell in row) + "\n" for row in rows).encode()
    return [np.frombuffer(piece * (10**8 // len(piece) + 1), "uint8")]


def loadtxt(text):
    file = tempfile.NamedTemporaryFile(suffix=".csv")
    text.tofile(file.name)
    return lambda: np.loadtxt(file.name, "float32", delimiter=",")


workload = Workload(problems={"100 MB": csv_bytes}, peers={"numpy.loadtxt": loadtxt}, goal=1, tolerance=0)
