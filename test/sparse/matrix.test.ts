import * as t from "tensorc";
import { describe, expect, it } from "vitest";

t.setDefaultDevice("js");
const { csrMatrix, toDense } = t.sparse;
const ROWS = [
  [1, 0, 2],
  [0, 0, 3],
];
const PARTS = { indptr: [0, 2, 3], indices: [0, 2, 2], data: [1, 2, 3], shape: [2, 3] };
const a = csrMatrix(ROWS);

describe("csrMatrix", () => {
  it.for([
    ["nested arrays", ROWS],
    ["a tensor", t.tensor(ROWS, { split: 1 })],
    ["compressed rows", PARTS],
    ["unsorted rows with repeats", { ...PARTS, indptr: [0, 3, 4], indices: [2, 0, 2, 2], data: [0.5, 1, 1.5, 3] }],
    ["triplets", { rows: [1n, 0n, 1n, 0n], cols: Int32Array.of(2, 2, 2, 0), data: [1, 2, 2, 1], shape: [2, 3] }],
    ["another's tensors", { indptr: a.indptr, indices: a.indices, data: a.data, shape: a.shape }],
  ])("takes %s", ([, source]) => {
    const matrix = csrMatrix(source);
    expect([matrix.shape, matrix.nnz, matrix.dtype]).toEqual([[2, 3], 3, "float32"]);
    expect([matrix.indptr, matrix.indices, matrix.data].map((x) => x.dataSync())).toEqual([
      BigInt64Array.of(0n, 2n, 3n),
      Int32Array.of(0, 2, 2),
      Float32Array.of(1, 2, 3),
    ]);
  });

  it("sorts a long row, and adds up repeats of any dtype", () => {
    const cols = Array.from({ length: 60 }, (_, at) => (at * 7) % 30);
    const sumsOf = (value) =>
      csrMatrix({ rows: cols.map(() => 0), cols, data: cols.map(value), shape: [1, 30] }).data.toArraySync();
    expect(sumsOf(BigInt)).toEqual(Array.from({ length: 30 }, (_, column) => BigInt(2 * column)));
    expect(sumsOf(() => true)).toEqual(Array(30).fill(true));
  });
});

it("prints its entries", () => {
  expect(String(a)).toBe("CsrMatrix float32 [2, 3], 3 stored, on js\n  (0, 0)  1\n  (0, 2)  2\n  (1, 2)  3");
});

it("astype copies, unless it is told not to", () => {
  const matrix = csrMatrix(ROWS);
  expect([matrix.astype("int8").dtype, matrix.dtype]).toEqual(["int8", "float32"]);
  expect(matrix.astype("int64", { copy: false })).toBe(matrix);
  expect(matrix.data.toArraySync()).toEqual([1n, 2n, 3n]);
});

it("toDense in Fortran order differs only in localData", async () => {
  const dense = toDense(a, { order: "F" });
  expect([...(await dense.localData())]).toEqual([1, 0, 0, 0, 2, 3]);
  expect([...dense.localDataSync()]).toEqual([1, 0, 0, 0, 2, 3]);
  expect([await dense.toArray(), await t.pos(dense).toArray()]).toEqual([ROWS, ROWS]);
});

it.for([
  ["indptr falls from 3 to 2 at row 1", () => csrMatrix({ ...PARTS, indptr: [0, 3, 2] })],
  ["indptr must start at 0", () => csrMatrix({ ...PARTS, indptr: [1, 2, 3] })],
  ["indptr ends at 2, but there are 3 entries", () => csrMatrix({ ...PARTS, indptr: [0, 2, 2] })],
  ["indptr has length 2, but 2 rows need 3", () => csrMatrix({ ...PARTS, indptr: [0, 3] })],
  ["indices[1] is -1, out of range", () => csrMatrix({ ...PARTS, indices: [0, -1, 2] })],
  ["indices[1] is 0.5, not a whole number", () => csrMatrix({ ...PARTS, indices: [0, 0.5, 2] })],
  ["indices has length 3, but data has shape [2]", () => csrMatrix({ ...PARTS, data: [1, 2] })],
  ["rows[0] is 2, out of range for 2 rows", () => csrMatrix({ rows: [2], cols: [0], data: [1], shape: [2, 2] })],
  ["rows has length 2, but cols has length 1", () => csrMatrix({ rows: [0, 0], cols: [0], data: [1], shape: [2, 2] })],
  ["more memory than this machine has", () => csrMatrix({ rows: [], cols: [], data: [], shape: [2 ** 50, 2] })],
  ["two dimensions", () => t.sparse.toSparse(t.ones([3]))],
  ["isSplit must be 0 or null", () => csrMatrix(ROWS, { isSplit: 1 })],
  ["but not both", () => csrMatrix(t.eye(2), { split: 0, isSplit: 0 })],
  ["the out of toDense has split 0", () => toDense(a, { out: t.zeros([2, 3], { split: 0 }) })],
  ["out has shape [4, 3]", () => toDense(a, { out: t.zeros([4, 3]) })],
  ["needs a split matrix", () => a.countsDisplsNnz()],
  ["equal inner sizes, but a is [2, 3] and b is [2]", () => t.matmul(a, t.ones([2]))],
  ["would make a sparse matrix dense", () => t.add(a, t.ones([2, 3]))],
  ["exp does not work on a sparse matrix", () => t.exp(a)],
  ["but it is a sparse matrix", () => t.sum(a)],
  ["would make a sparse operand dense", () => t.ein`[j,i] = ${a}[i,j]`],
  ["need not be 0 where the sparse operand is", () => t.ein`[i] = ${a}[i,j] + 1`],
  ["takes only sum", () => t.ein`[i] = max(j) ${a}[i,j]`],
  ["takes one sparse operand", () => t.ein`[i,k] = ${a}[i,j] * ${a}[k,j]`],
  ["only in .tensor.ts files", () => a * 2],
])("refuses with: %s", ([reason, call]) => {
  expect(call).toThrow(reason);
});
