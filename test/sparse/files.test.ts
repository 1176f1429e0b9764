import { join } from "node:path";
import { gzipSync } from "node:zlib";
import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import { python } from "../../scripts/requirements.mjs";
import { scratchFile } from "../io/samples.js";
import { execute, scratchFolder } from "../support/command.js";
import { requires } from "../support/requires.js";

t.setDefaultDevice("js");
const load = (content, options = {}, name = "a.mtx") => t.io.load(scratchFile(name, content), options);
const dense = (loaded) => (loaded.toDense?.() ?? loaded).toArraySync();
const file = (kind, ...lines) => [`%%MatrixMarket matrix ${kind}`, ...lines, ""].join("\n");
const CLEAN = file("coordinate real general", "2 3 2", "2 3 -1.5e1", "1 1 2");

describe("a Matrix Market file", () => {
  it.for([
    ["is clean", CLEAN],
    ["is in capitals", CLEAN.toUpperCase()],
    [
      "has comments and blank lines anywhere",
      `\n% by hand\n${CLEAN.replaceAll("\n", "\n \t\n% é\n").replace("1 1 2", "1\t1  2 % last")}`,
    ],
    ["has CRLF and a byte-order mark", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["has no-break spaces", CLEAN.replaceAll(" ", "\u00a0")],
    ["has CR, and none at the end", CLEAN.trim().replaceAll("\n", "\r")],
    ["is UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
    ["is gzipped", gzipSync(CLEAN)],
    [
      "repeats a place, with Fortran's exponents",
      file("coordinate real general", "2 3 3", "1 1 1", "2 3 -1.5D+01", "1 1 .1d1"),
    ],
    ["is an array", file("array real general", "2 3", ..."2 0 0 0 0 -15".split(" "))],
  ])("that %s", async ([, content]) => {
    expect(dense(await load(content, {}, "A.MTX"))).toEqual([
      [2, 0, 0],
      [0, 0, -15],
    ]);
  });

  it.for([
    [
      "coordinate pattern symmetric",
      ["2 2 2", "2 1", "2 2"],
      [
        [0, 1],
        [1, 1],
      ],
    ],
    [
      "coordinate integer skew-symmetric",
      ["2 2 1", "2 1 9007199254740993"],
      [
        [0n, -(2n ** 53n) - 1n],
        [2n ** 53n + 1n, 0n],
      ],
    ],
    [
      "coordinate complex hermitian",
      ["2 2 2", "1 1 1 0", "2 1 2 3"],
      [
        [
          [1, 0],
          [2, -3],
        ],
        [
          [2, 3],
          [0, 0],
        ],
      ],
    ],
    [
      "array real symmetric",
      ["2 2", "1", "2", "3"],
      [
        [1, 2],
        [2, 3],
      ],
    ],
    [
      "array real skew-symmetric",
      ["3 3", "1", "2", "3"],
      [
        [0, -1, -2],
        [1, 0, -3],
        [2, 3, 0],
      ],
    ],
  ])("of the kind %s", async ([kind, lines, expected]) => {
    expect(dense(await load(file(kind, ...lines)))).toEqual(expected);
  });

  it.for([
    ["line 4: row 3 is out of range", CLEAN.replace("1 1 2", "3 1 2")],
    ["line 4: column 0 is out of range", CLEAN.replace("1 1 2", "1 0 2")],
    ['line 4: "2,5" is not a number', CLEAN.replace("1 1 2", "1 1 2,5")],
    ["line 4: an entry of this file has 3 numbers, but this line has 2", CLEAN.replace("1 1 2", "1 1")],
    ["line 4: 1e300 does not fit in float32", CLEAN.replace("1 1 2", "1 1 1e300")],
    [
      "line 4: the file is cut short: it ends after 2 of its 9000000000000 entries",
      CLEAN.replace("2 3 2", "2 3 9000000000000"),
    ],
    ["line 5: the line of sizes promises 2 entries", `${CLEAN}1 2 3\n`],
    ["line 1: the banner is missing", "2 3 0\n"],
    ["line 1: the banner's field must be", CLEAN.replace("real", "quaternion")],
    ["line 2: a symmetric matrix is square", CLEAN.replace("general", "symmetric")],
    ["line 4: a symmetric file holds one triangle", file("coordinate real symmetric", "2 2 2", "2 1 1", "1 2 1")],
    ["line 3: the diagonal of a skew-symmetric matrix", file("coordinate real skew-symmetric", "2 2 1", "1 1 1")],
    ['line 3: "1.5" is not a whole number', file("coordinate integer general", "2 2 1", "1 1 1.5")],
    ["line 2: the file is cut short or damaged", file("array real general", "100000 100000", "1")],
    ["line 2: the offsets of 1000000000000000 rows", file("coordinate real general", "1000000000000000 1 0")],
  ])("is refused with: %s", async ([reason, content]) => {
    await expect(load(content)).rejects.toThrow(reason);
  });
});

const SAMPLE = [
  [1.5, 0, 0, -2, 0, 0],
  [0, 0, 0, 0, 0, 0],
  [0, 3, 0, 0, 0, 4],
  [5, 0, 0, 6, 0, 0],
];

it.for(["csr", "csc", "coo", "dia", "bsr"])("reads SciPy's %s archive", async (layout) => {
  const matrix = await t.io.load(join(import.meta.dirname, "fixtures", `${layout}.npz`));
  expect([matrix.dtype, matrix.nnz, dense(matrix)]).toEqual(["float64", 6, SAMPLE]);
});

it("writes what SciPy reads", requires("filePeers"), async () => {
  const cwd = scratchFolder();
  const matrix = t.sparse.csrMatrix(SAMPLE);
  const saved = {
    "a.npz": matrix,
    "a.mtx": matrix,
    "b.mtx.gz": t.mul(matrix, t.complex(0, 1)),
    "c.mtx": t.tensor(SAMPLE),
  };
  for (const [name, value] of Object.entries(saved)) await t.io.save(join(cwd, name), value);
  const program = `
from scipy.io import mmread
from scipy.sparse import load_npz
print([x.tolist() for x in (load_npz("a.npz").toarray(), mmread("a.mtx").toarray(), mmread("b.mtx.gz").toarray().imag, mmread("c.mtx"))])`;
  const { stdout, stderr } = await execute(python, ["-c", program], { cwd });
  expect(JSON.parse(stdout || "null"), stderr).toEqual(Array(4).fill(SAMPLE));
  await expect(t.io.save(join(cwd, "a.csv"), matrix)).rejects.toThrow("cannot hold a sparse matrix");
});
