// Goes far past the limit that it is given by name, and prints the refusal. With no name, it lists them.
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as t from "tensorc";
import { choose, recurse } from "./past-limits.tensor.js";

const nested = (depth: number, core: unknown): unknown => (depth === 0 ? core : [nested(depth - 1, core)]);
const formula = (text: string): t.Tensor => t.ein(Object.assign([text], { raw: [text] }));
const repeated = <T>(count: number, item: T): T[] => new Array<T>(count).fill(item);

/** The file is padded to `bytes` with a hole, which takes no room. */
async function load(name: string, head: string, bytes = head.length): Promise<unknown> {
  const folder = mkdtempSync(join(tmpdir(), "tensorc-"));
  try {
    writeFileSync(join(folder, name), head, "latin1");
    truncateSync(join(folder, name), bytes);
    return await t.io.load(join(folder, name));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const npy = (header: string): string => `\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`;

const attempts: Record<string, () => unknown> = {
  axes: () => t.zeros(repeated(17, 1)),
  "nested data": () => t.tensor(nested(5000, 1) as number[]),
  "a tensor's bytes": () => t.zeros([2 ** 25, 2 ** 25]),
  "a size": () => t.zeros([2 ** 53]),
  "nested arguments": () => t.jit((x: unknown) => x)(nested(1000, t.ones([]))),
  "nested results": () => t.jit((x: t.Tensor) => nested(1000, x))(t.ones([])),
  operations: () =>
    t.jit((x: t.Tensor) => {
      for (;;) x = t.neg(x);
    })(t.ones([2])),
  "nested control flow": () => recurse(t.ones([])),
  "choices of a run-time index": () => choose(t.ones([]), 3),
  "symbols in ein": () => formula(`[] = ${repeated(2000, "1").join("+")}`),
  "nesting in ein": () => formula(`[] = ${"(".repeat(400)}1${")".repeat(400)}`),
  "operands of einsum": () => t.einsum(repeated(65, "i").join(), ...repeated(65, t.ones([2]))),
  median: () => t.jit((x: t.Tensor) => t.median(t.broadcastTo(x, [2 ** 32])))(t.ones([])),
  sort: () => t.jit((x: t.Tensor) => t.sort(t.broadcastTo(x, [2 ** 31])))(t.ones([], { dtype: "uint8" })),
  "an .npy header": () => load("a.npy", "\x93NUMPY\x02\0\0\0\0\x40", 2 ** 31),
  "an .npy shape": () => load("a.npy", npy("{'descr': '<f8', 'fortran_order': False, 'shape': (1099511627776,)}")),
  "a safetensors header": () => load("a.safetensors", "\0\0\0\x40\0\0\0\0{", 2 ** 31),
  "an IDX shape": () => load("a-idx", `\0\0\x08\x03${"\x7f\xff\xff\xff".repeat(3)}`),
  "Matrix Market rows": () => load("a.mtx", "%%MatrixMarket matrix coordinate real general\n1099511627776 2 0\n"),
  "Matrix Market entries": () => load("a.mtx", "%%MatrixMarket matrix coordinate real general\n9 9 1099511627776\n"),
  "a line of text": () => load("a.csv", "1,".repeat(2 ** 27 + 2 ** 22)),
};

const [name] = process.argv.slice(2);
if (name === undefined) console.log(JSON.stringify(Object.keys(attempts)));
else {
  let refusal: string | undefined;
  try {
    await attempts[name]();
  } catch (error) {
    if (!(error instanceof t.TensorcError)) throw error;
    refusal = error.reason.replace(/^cannot load \S+: /, "");
  }
  console.log(JSON.stringify({ refusal, megabytes: process.resourceUsage().maxRSS / 1024 }));
}
