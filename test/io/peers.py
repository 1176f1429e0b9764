"""NumPy's, h5py's and safetensors' side of the tests.

    python test/io/peers.py make test/io/fixtures   writes the files that we must read
    python test/io/peers.py check FOLDER            reads the files that we wrote there
"""
import gzip
import struct
import sys
from pathlib import Path

import h5py
import numpy as np
import safetensors
import safetensors.numpy

DTYPES = "bool int8 int16 int32 int64 uint8 uint16 uint32 uint64 float32 float64 complex64 complex128".split()


def sample(dtype):
    """As `sampleData` in samples.ts."""
    k, kind = np.arange(24), np.dtype(dtype).kind
    if kind in "iu":
        values = k.astype(dtype)
        values[[0, -1]] = np.iinfo(dtype).min, np.iinfo(dtype).max
    else:
        values = {"b": k % 3 == 0, "f": k / 4 - 3, "c": k / 4 - 3 + 1j * k}[kind].astype(dtype)
    return values.reshape(2, 3, 4)


def big_endian(array):
    return array.astype(array.dtype.newbyteorder(">"))


def make(folder):
    plain = {dtype: sample(dtype) for dtype in DTYPES}
    odd = {"scalar": np.array(2.5), "empty": np.zeros((0, 3), "int16"), "half": sample("float16")}
    np.savez(folder / "plain.npz", **plain, **odd)
    np.savez_compressed(folder / "big-fortran.npz", **{k: np.asfortranarray(big_endian(v)) for k, v in plain.items()})
    np.savez(folder / "unnamed.npz", sample("int32"))
    np.savez(folder / "pickled.npz", good=sample("int8"), objects=np.array([{}], object))
    for major in 1, 2, 3:
        with open(folder / f"version-{major}.npy", "wb") as file:
            np.lib.format.write_array(file, sample("float32"), (major, 0))
    np.save(folder / "halves.npy", np.array([0.0, -0.0, 2**-24, 2**-14, 65504, -np.inf, np.nan], ">f2"))
    np.save(folder / "structured.npy", np.zeros(2, [("x", "f4"), ("y", "i4")]))

    safetensors.numpy.save_file({k: v for k, v in (plain | odd).items() if k != "complex128"}, folder / "plain.safetensors", {"a": "b"})
    with h5py.File(folder / "plain.h5", "w", libver="latest") as file:
        file.update(plain | odd)
    with h5py.File(folder / "mixed.h5", "w", userblock_size=512) as file:
        file.create_dataset("run/chunked", data=big_endian(sample("float64")), chunks=(2, 2, 3), compression="gzip", shuffle=True)
        file["run/complex"] = big_endian(sample("complex64"))
        file["link"] = h5py.SoftLink("/run/chunked")
        file["title"] = "text"
        file.create_dataset("lzf", data=np.zeros(1000), compression="lzf")
        file.create_dataset("vast", (2**30, 2**20), "f4", chunks=(16, 16))

    idx = struct.pack(">4B3I", 0, 0, 0x0B, 3, 2, 3, 4) + big_endian(sample("int16")).tobytes()
    (folder / "sample-idx3-short.gz").write_bytes(gzip.compress(idx, mtime=0))


def same(found, expected):
    np.testing.assert_array_equal(found, expected, strict=True)


def check(folder):
    expected = {dtype: sample(dtype) for dtype in DTYPES}
    expected |= {"scalar": np.array(2.5), "empty": np.zeros((0, 3), "int16")}
    expected["group/long"] = np.arange(3_000_009, dtype="int32").reshape(3, 1_000_003)
    archive = np.load(folder / "all.npz")
    tensors = safetensors.numpy.load_file(folder / "all.safetensors")
    with h5py.File(folder / "all.h5") as hdf5:
        for name, array in expected.items():
            same(np.load(folder / f"{name.replace('/', '-')}.npy"), array)
            same(archive[name], array)
            same(hdf5[name][()], array.astype("uint8") if name == "bool" else array)
            if name != "complex128":
                same(tensors[name], array)
    for dtype in DTYPES:
        same(np.loadtxt(folder / f"{dtype}.csv.gz", dtype, delimiter=",", skiprows=1), sample(dtype).reshape(6, 4))
    print(f"{len(expected)} arrays agree")


{"make": make, "check": check}[sys.argv[1]](Path(sys.argv[2]))
