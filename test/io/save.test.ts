import { chmodSync, lstatSync, readFileSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import * as io from "../../src/stdlib/io/index.js";
import { tensor } from "tensorc/runtime";
import { describe, expect, it } from "vitest";
import { python } from "../../scripts/requirements.mjs";
import { dtypeNames } from "../../src/ir/dtype.js";
import { execute, scratchFolder } from "../support/command.js";
import { requires } from "../support/requires.js";
import { catchWarnings, expectSample, sampleData, seededDice } from "./samples.js";

const sample = (dtype, shape = [2, 3, 4]) => tensor(sampleData(dtype), { dtype, shape });
const long = () =>
  tensor(
    new Int32Array(3_000_009).map((_, at) => at),
    { shape: [3, 1_000_003] },
  );

it("writes what NumPy, h5py and safetensors read", requires("filePeers"), async () => {
  const folder = scratchFolder();
  const arrays = {
    ...Object.fromEntries(dtypeNames.map((dtype) => [dtype, sample(dtype)])),
    scalar: tensor(2.5, { dtype: "float64" }),
    empty: tensor([], { dtype: "int16", shape: [0, 3] }),
    "group/long": long(),
  };
  const { complex128, ...others } = arrays;
  await io.save(join(folder, "all.npz"), arrays);
  await io.save(join(folder, "all.h5"), arrays);
  await io.save(join(folder, "all.safetensors"), others);
  for (const [name, x] of Object.entries(arrays)) await io.save(join(folder, `${name.replace("/", "-")}.npy`), x);
  for (const dtype of dtypeNames) {
    await io.save(join(folder, `${dtype}.csv.gz`), sample(dtype, [6, 4]), { columns: ["a", "b", "c", "d"] });
  }
  const { stdout, stderr } = await execute(python, [join(import.meta.dirname, "peers.py"), "check", folder]);
  expect(stdout, stderr).toBe("16 arrays agree\n");
});

describe.each(["a.npy", "a.npy.gz", "a.NPZ", "a.safetensors", "a.h5"])("%s", (name) => {
  it("gives back a tensor of each dtype", async () => {
    const path = join(scratchFolder(), name);
    for (const dtype of dtypeNames.filter((dtype) => dtype !== "complex128" || name !== "a.safetensors")) {
      await io.save(path, sample(dtype));
      expectSample(await io.load(path), dtype);
    }
  });

  it("gives back a tensor of several windows", async () => {
    const [path, x] = [join(scratchFolder(), name), long()];
    await io.save(path, x);
    const back = await io.load(path, { dtype: "float32" });
    expect([back.shape, back.dataSync().findIndex((value, at) => value !== at)]).toEqual([x.shape, -1]);
  });
});

it.each(["a.npz", "a.safetensors", "a.h5"])("keeps names in %s", async (name) => {
  const path = join(scratchFolder(), name);
  const names = ["0.weight", "größe 大", "a/b", "__proto__"];
  await io.save(path, Object.fromEntries(names.map((name) => [name, sample("int8")])));
  expect(Object.keys(await io.load(path)).sort()).toEqual(names.sort());
  await io.save(path, sample("int8"), { dataset: "x" });
  expectSample((await io.load(path)).x, "int8");
  await io.save(path, {});
  expect(await io.load(path)).toEqual({});
});

describe("a table", () => {
  it("has the fewest digits, and names that no spreadsheet runs", async () => {
    const path = join(scratchFolder(), "a.csv");
    await io.save(
      path,
      tensor([
        [0.1, -0, NaN],
        [2 ** 24, 1e-30, -Infinity],
      ]),
      { columns: ["x", 'a "b", c', "=1+1"] },
    );
    expect(readFileSync(path, "utf8")).toBe(`x,"a ""b"", c","'=1+1"\n0.1,-0,nan\n16777216,1e-30,-inf\n`);
  });

  it.each(["float32", "float64", "complex64", "int64", "uint64"])("gives back random bits as %s", async (dtype) => {
    const [roll, warnings] = [seededDice(3), catchWarnings()];
    const bits = new (sampleData(dtype).constructor)(Uint8Array.from({ length: 24_000 }, () => roll(256)).buffer);
    const flat = tensor(bits, { dtype });
    for (const [name, width] of [
      ["a.csv", 3],
      ["a.tsv", 1],
    ]) {
      const path = join(scratchFolder(), name);
      await io.save(path, tensor(bits, { dtype, shape: [flat.size / width, width] }));
      expect([...(await io.load(path, { dtype })).dataSync()]).toEqual([...bits]);
    }
    expect(warnings).toEqual([]);
  });
});

describe("a save", () => {
  const x = sample("float32");

  it.each([
    ["a.safetensors", { x, z: sample("complex128") }, {}, "has no complex128"],
    ["a.h5", { x, "x/y": x }, {}, "HDF5 reports"],
    ["a.npz", { x, "../y": x }, {}, "cannot be a name"],
    ["a.npy", { x }, {}, "holds one tensor"],
    ["a.npy", [1, 2], {}, "or an object of tensors, but was given an array"],
    ["a.npz", { x, step: 3 }, {}, '"step" is 3'],
    ["a.csv", x, {}, "cannot keep the shape [2, 3, 4]"],
    ["a.csv", tensor([1, 2]), { columns: ["a", "b"] }, "2 names, but the table is 1 wide"],
    ["a.h5.gz", x, {}, "cannot be gzipped"],
    ["a.xlsx", x, {}, "must end in one of .npy"],
  ])("to %s that fails leaves the old file and nothing else (%#)", async (name, value, options, message) => {
    const folder = scratchFolder({ [name]: "old" });
    await expect(io.save(join(folder, name), value, options)).rejects.toThrow(message);
    expect([readdirSync(folder), readFileSync(join(folder, name), "utf8")]).toEqual([[name], "old"]);
  });

  it("names a missing folder", async () => {
    await expect(io.save(join(scratchFolder(), "out", "a.npy"), x)).rejects.toThrow(/there is no folder .*out$/);
  });

  it("keeps a link and the file's permissions", async () => {
    const folder = scratchFolder({ "a.npy": "old" });
    chmodSync(join(folder, "a.npy"), 0o640);
    symlinkSync("a.npy", join(folder, "link.npy"));
    await io.save(join(folder, "link.npy"), x);
    expect(lstatSync(join(folder, "link.npy")).isSymbolicLink()).toBe(true);
    expect(statSync(join(folder, "a.npy")).mode & 0o777).toBe(0o640);
    expectSample(await io.load(join(folder, "a.npy")), "float32");
  });

  it("writes the tensor as it was at the call", async () => {
    const [path, doomed] = [join(scratchFolder(), "a.npy"), sample("int32")];
    const saving = io.save(path, doomed);
    doomed.dispose();
    sample("float32");
    await saving;
    expectSample(await io.load(path), "int32");
  });
});
