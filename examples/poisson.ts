// The temperature of an evenly heated square plate whose edges are held at 0: tensorc run examples/poisson.ts [-- SIDE]
import { full, max, sparse, world } from "tensorc";
import { conjugateGradients } from "./conjugate-gradients.tensor.js";

const side = Number(process.argv[2] ?? 100);
const n = side * side;

// The five-point Laplacian.
const [rows, cols, data]: number[][] = [[], [], []];
for (let cell = 0; cell < n; cell++) {
  const column = cell % side;
  const neighbours = [cell - side, cell + side, column > 0 ? cell - 1 : -1, column < side - 1 ? cell + 1 : -1];
  for (const other of [cell, ...neighbours.filter((at) => at >= 0 && at < n)]) {
    rows.push(cell);
    cols.push(other);
    data.push(other === cell ? 4 : -1);
  }
}
const laplacian = sparse.csrMatrix({ rows, cols, data, shape: [n, n] }, { split: 0 });
const heat = full([n], 1 / (side + 1) ** 2, { split: 0 });

const { x, steps } = conjugateGradients(laplacian, heat, 10 * side, 1e-5);
const [hottest, taken] = [await max(x).item<"float32">(), await steps.item<"int32">()];
if (world.rank === 0) console.log(`${n} unknowns, ${taken} steps: the hottest point is at ${hottest.toFixed(5)}`);
