import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { gunzipSync, gzipSync } from "node:zlib";
import { TensorcError } from "tensorc";
import * as io from "../../src/stdlib/io/index.js";
import { describe, expect, it } from "vitest";
import { dtypeNames } from "../../src/ir/dtype.js";
import { catchWarnings, expectSample, fixture, sampleData, scratchFile, seededDice } from "./samples.js";

const bytesOf = (name) => readFileSync(fixture(name));

function npy(dictionary, data = Buffer.alloc(0)) {
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\x00${String.fromCharCode(dictionary.length)}\0${dictionary}`, "latin1"),
    data,
  ]);
}

function safetensors(header, data) {
  const text = Buffer.from(JSON.stringify(header));
  return Buffer.concat([new Uint8Array(BigUint64Array.of(BigInt(text.length)).buffer), text, Buffer.from(data)]);
}

describe("files that NumPy, h5py and safetensors wrote", () => {
  it.each(["plain.npz", "big-fortran.npz", "plain.h5", "plain.safetensors"])(
    "reads every dtype of %s",
    async (name) => {
      const arrays = await io.load(fixture(name));
      for (const dtype of dtypeNames) {
        if (dtype !== "complex128" || !name.endsWith("safetensors")) expectSample(arrays[dtype], dtype);
      }
    },
  );

  it.each(["plain.npz", "plain.h5", "plain.safetensors"])("reads 0-d, empty and float16 arrays of %s", async (name) => {
    const { scalar, empty, half, ...rest } = await io.load(fixture(name), {
      dataset: ["scalar", "empty", "half"],
      split: 0,
    });
    expect([scalar.shape, scalar.split, scalar.itemSync()]).toEqual([[], null, 2.5]);
    expect([empty.dtype, empty.shape, empty.split]).toEqual(["int16", [0, 3], 0]);
    expectSample(half, "float32");
    expect(rest).toEqual({});
  });

  it.each([1, 2, 3])("reads version %i of .npy", async (major) => {
    expectSample(await io.load(pathToFileURL(fixture(`version-${major}.npy`))), "float32");
  });

  it("reads Python 2's headers, and makes every true byte 1", async () => {
    const file = npy(`{"shape": (3L,), "fortran_order": False, "descr": "|b1"}\n`, Buffer.of(0, 1, 255));
    expect((await io.load(scratchFile("old.npy", file))).dataSync()).toEqual(Uint8Array.of(0, 1, 1));
  });

  it("widens float16 and bfloat16 exactly", async () => {
    expect((await io.load(fixture("halves.npy"))).toArraySync()).toEqual([
      0,
      -0,
      2 ** -24,
      2 ** -14,
      65504,
      -Infinity,
      NaN,
    ]);
    const file = safetensors({ w: { dtype: "BF16", shape: [2], data_offsets: [0, 4] } }, [0xc0, 0x3f, 0x49, 0xc0]);
    expect((await io.load(scratchFile("a.safetensors", file))).w.toArraySync()).toEqual([1.5, -3.140625]);
  });

  it("reads HDF5 in groups, through links, compressed and big-endian", async () => {
    for (const dataset of ["run/chunked", "/run/chunked", "link"]) {
      expectSample(await io.load(fixture("mixed.h5"), { dataset }), "float64");
    }
    expectSample(await io.load(fixture("mixed.h5"), { dataset: "run/complex" }), "complex64");
  });

  it("reads IDX, plain, gzipped and gzipped in two members", async () => {
    const plain = gunzipSync(bytesOf("sample-idx3-short.gz"));
    const twice = Buffer.concat([gzipSync(plain.subarray(0, 21)), gzipSync(plain.subarray(21))]);
    for (const path of [fixture("sample-idx3-short.gz"), scratchFile("plain", plain), scratchFile("two.gz", twice)]) {
      expectSample(await io.load(path), "int16");
    }
  });

  it("gives the tensor itself for one array without a name", async () => {
    expectSample(await io.load(fixture("unnamed.npz")), "int32");
  });

  it("goes by the content, whatever the name", async () => {
    expectSample(await io.load(scratchFile("data.csv", bytesOf("version-1.npy"))), "float32");
    expectSample(await io.load(scratchFile("A.NPY.GZ", gzipSync(bytesOf("version-1.npy")))), "float32");
  });

  it("warns of a second array in a .npy file", async () => {
    const warnings = catchWarnings();
    await io.load(scratchFile("two.npy", Buffer.concat([bytesOf("version-1.npy"), bytesOf("version-1.npy")])));
    expect(warnings).toEqual([expect.stringContaining("224 bytes after the array")]);
  });
});

describe("dtype", () => {
  const load = (dataset, dtype) => io.load(fixture("big-fortran.npz"), { dataset, dtype });

  it("converts as tensor() does", async () => {
    expectSample(await load("float64", "float32"), "float32");
    expectSample(await load("complex64", "complex128"), "complex128");
    const floats = [...sampleData("float32")];
    expect((await load("float32", "int64")).dataSync()).toEqual(
      BigInt64Array.from(floats, (x) => BigInt(Math.trunc(x))),
    );
    expect((await load("float32", "bool")).dataSync()).toEqual(Uint8Array.from(floats, (x) => Number(x !== 0)));
    expect([...(await load("float32", "complex64")).dataSync()]).toEqual(floats.flatMap((x) => [x, 0]));
    expect((await load("uint64", "float64")).dataSync().at(-1)).toBe(2 ** 64);
  });

  it("refuses what would change a value beyond rounding", async () => {
    await expect(load("uint64", "int64")).rejects.toThrow("18446744073709551615, which does not fit in int64");
    await expect(load("float32", "uint8")).rejects.toThrow("-3, which does not fit in uint8");
    await expect(load("complex64", "float32")).rejects.toThrow("would drop the imaginary parts");
  });
});

describe("refusals", () => {
  it.each([
    [
      "pickled.npz",
      {},
      /array "objects": it holds pickled Python objects.*\n.*dataset chooses among "good", "objects"/,
    ],
    ["structured.npy", {}, "structured array"],
    ["unnamed.npz", { dataset: "x" }, 'no array "x"; it has "arr_0"'],
    ["mixed.h5", { dataset: "run" }, 'no array "run"; it has "link", "lzf", "run/chunked"'],
    ["mixed.h5", { dataset: "no/such" }, 'no array "no/such"'],
    ["mixed.h5", { dataset: "title" }, "it holds text"],
    ["mixed.h5", { dataset: "lzf" }, /filter.*lzf/],
    ["mixed.h5", { dataset: "vast" }, "it needs 4190000 GiB of memory"],
    ["version-1.npy", { dataset: "x" }, '"dataset" does not apply to a .npy file'],
    ["version-1.npy", { columns: [0] }, '"columns" does not apply to a .npy file'],
    ["version-1.npy", { split: 3 }, "split 3 is out of range"],
    ["version-1.npy", { colums: [0] }, 'no option "colums"'],
    ["absent.npy", {}, "absent.npy: no such file or directory"],
    [".", {}, "it is a folder"],
  ])("%s with %j", async (name, options, message) => {
    await expect(io.load(fixture(name), options)).rejects.toThrow(message);
  });

  const shaped = (shape) => npy(`{'descr': '<f4', 'fortran_order': False, 'shape': ${shape}}\n`);
  const byte = (data_offsets, dtype = "U8") => ({ dtype, shape: [1], data_offsets });
  it.each([
    [
      "vast.npy",
      shaped("(1000000, 1000000)"),
      "claims float32 [1000000, 1000000], which takes 4000000000000 bytes, but 0",
    ],
    ["vast.npy.gz", gzipSync(shaped("(1073741824,)")), "cut short or damaged"],
    ["absurd.npy", shaped(`(0, ${"9".repeat(30)})`), "which no array can have"],
    ["deep.npy", shaped(`(${"1,".repeat(17)})`), "at most 16 axes"],
    ["crlf.npy", Buffer.from(bytesOf("version-1.npy").toString("latin1").replaceAll("\n", "\r\n"), "latin1"), "CRLF"],
    ["text.npy", "1,2,3,4,5,6,7\n", "does not start as a .npy file"],
    ["overlap.safetensors", safetensors({ a: byte([0, 1]), b: byte([0, 1]) }, [1]), "overlap"],
    ["short.safetensors", safetensors({ a: byte([0, 1], "F32") }, [1]), "takes 4 bytes, not 1"],
    ["tiny.safetensors", safetensors({ a: byte([0, 1], "F8_E4M3") }, [1]), '"F8_E4M3"'],
    ["a.npz.gz", gzipSync(bytesOf("unnamed.npz")), "unpack it first"],
    ["a.pkl", Buffer.of(0x80, 4, 0x95), "a Python pickle"],
    ["a.bin", Buffer.of(1, 2, 0, 0, 7), "neither text nor"],
    ["a.csv", "", "the file is empty"],
  ])("%s", async (name, content, message) => {
    await expect(io.load(scratchFile(name, content))).rejects.toThrow(message);
  });

  it("an array that the file holds but the memory does not", async () => {
    const path = scratchFile("sparse.npy", shaped(`(${2 ** 40},)`));
    truncateSync(path, shaped(`(${2 ** 40},)`).length + 2 ** 42);
    await expect(io.load(path)).rejects.toThrow("it needs 4100 GiB of memory");
  });

  it("a flipped bit in an .npz", async () => {
    const bytes = bytesOf("unnamed.npz");
    bytes[bytes.indexOf("NUMPY") + 140] ^= 1;
    await expect(io.load(scratchFile("a.npz", bytes))).rejects.toThrow("checksum does not match");
  });
});

describe.each(["version-2.npy", "unnamed.npz", "big-fortran.npz", "plain.safetensors", "sample-idx3-short.gz"])(
  "%s",
  (name) => {
    it("is refused wherever it is cut short", async () => {
      const [bytes, path, roll] = [bytesOf(name), scratchFile(name, ""), seededDice(1)];
      for (const length of [
        3,
        4,
        7,
        8,
        9,
        11,
        bytes.length - 1,
        ...Array.from({ length: 20 }, () => roll(bytes.length)),
      ]) {
        writeFileSync(path, bytes.subarray(0, length));
        await expect(io.load(path), `${length} bytes`).rejects.toThrow(TensorcError);
      }
    });

    it("gives tensors or an error of ours when bytes are changed at random", async () => {
      catchWarnings();
      const [path, roll] = [scratchFile(name, ""), seededDice(2)];
      let refused = 0;
      for (let round = 0; round < 60; round++) {
        const bytes = bytesOf(name);
        for (let count = 1 + roll(3); count > 0; count--)
          bytes[roll(bytes.length)] = roll(2) ? roll(256) : 0x30 + roll(10);
        writeFileSync(path, bytes);
        await io.load(path).catch((error) => (refused++, expect(error).toBeInstanceOf(TensorcError)));
      }
      expect(refused).toBeGreaterThan(10);
    });
  },
);

it("refuses an HDF5 file that is cut short, and reads the next one", async () => {
  await expect(io.load(scratchFile("a.h5", bytesOf("plain.h5").subarray(0, 3000)))).rejects.toThrow("truncated file");
  expectSample(await io.load(fixture("plain.h5"), { dataset: "int8" }), "int8");
});
