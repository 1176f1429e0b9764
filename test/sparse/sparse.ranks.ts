import { rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as t from "tensorc";
import { seeded } from "../programs/generate.js";
import { SHAPES, disagreements, randomRows } from "./properties.js";

const { rank } = t.world;
const device = "js";

export const allSplit = () => disagreements({ device, first: 0, rest: 0 });
export const mixedSplits = () =>
  disagreements({ device, rest: 0, names: ["add", "vector", "left"], shapes: SHAPES.slice(0, 2) });
export const unevenCut = () =>
  disagreements({
    device,
    first: "uneven",
    rest: 0,
    names: ["add", "vector", "contraction", "left"],
    shapes: SHAPES.slice(0, 2),
  });

export async function ownRows() {
  const own = [
    [[0, 1]],
    { indptr: [0], indices: [], data: [], shape: [0, 2] },
    [
      [2, 3],
      [4, 0],
    ],
  ][rank];
  const matrix = t.sparse.csrMatrix(own, { isSplit: 0 });
  const { localNnz, shape, balanced } = matrix;
  const [indptr, indices] = [await matrix.globalIndptr().toArray(), await matrix.indices.toArray()];
  return { localNnz, shape, balanced, counts: matrix.countsDisplsNnz(), indptr, indices, text: String(matrix) };
}

export function bytesPerProduct() {
  return [30, 3000].map((n) => {
    const rows = Array.from({ length: 3 * n }, (_, at) => Math.floor(at / 3));
    const cols = rows.map((row, at) => Math.min(n - 1, Math.max(0, row + (at % 3) - 1)));
    const matrix = t.sparse.csrMatrix({ rows, cols, data: rows, shape: [n, n] }, { split: 0 });
    const [x, before] = [t.ones([n], { split: 0 }), t.world.stats().bytesSent];
    t.matmul(matrix, x);
    return t.world.stats().bytesSent - before;
  });
}

export function refusals() {
  const sources = [
    { indptr: [0, 1], indices: [rank === 1 ? 7 : 0], data: [1], shape: [1, 2] },
    [rank === 2 ? [1, 2, 3] : [1, 2]],
  ];
  return sources.map((source) => {
    try {
      return t.sparse.csrMatrix(source, { isSplit: 0 }).nnz;
    } catch (error) {
      return error.message;
    }
  });
}

export async function roundTrips() {
  const rows = randomRows(seeded(1), 8, 5, 50);
  const outcomes = [];
  for (const name of ["a.mtx.gz", "a.npz"]) {
    const path = join(tmpdir(), `tensorc-${process.ppid}-${name}`);
    await t.io.save(path, t.sparse.csrMatrix(rows, { split: 0 }));
    const again = await t.io.load(path, { split: 0 });
    outcomes.push(again.localShape[0] === [3, 3, 2][rank] && String(await again.toDense().toArray()) === String(rows));
    if (rank === 0) rmSync(path);
  }
  return outcomes;
}
