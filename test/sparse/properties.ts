import * as t from "tensorc";
import { seeded } from "../programs/generate.js";

/** Small integers, so that every sum is exact. Some rows are empty. */
export function randomRows(random, rows, columns, percent) {
  const row = (isEmpty) =>
    Array.from({ length: columns }, () => (!isEmpty && random.below(100) < percent ? random.below(9) - 4 : 0));
  return Array.from({ length: rows }, () => row(random.below(4) === 0));
}

const contraction = t.jit((a, x, y) => t.ein`[] = ${a}[i,j] * ${x}[j] * (${y}[i] + j)`);
const gradient = t.jit((a, x) => t.grad((v) => t.sum(t.square(t.matmul(a, v))))(x));
const twice = t.jit((a, x) => t.matmul(t.mul(t.add(a, a), 2), x));

/** Each takes sparse and dense matrices alike. */
export const OPERATIONS = {
  add: ({ a, b }) => t.add(a, b),
  mul: ({ a, b }) => t.mul(a, b),
  scale: ({ a, x }) => t.mul(a, x),
  transpose: ({ a }) => a.transpose(),
  gather: ({ a }) => a.resplit(null),
  vector: ({ a, x }) => t.matmul(a, x),
  right: ({ a, right }) => t.matmul(a, right),
  left: ({ a, left }) => t.matmul(t.transpose(left), a),
  product: ({ a, c }) => t.matmul(a, c),
  sddmm: ({ a, left, right }) =>
    a instanceof t.CsrMatrix
      ? t.sparse.sddmm(a, left, t.transpose(right))
      : t.mul(a, t.matmul(left, t.transpose(right))),
  contraction: ({ a, x, y }) => contraction(a, x, y),
  gradient: ({ a, x }) => gradient(a, x),
  twice: ({ a, x }) => twice(a, x),
};

/** Rows, inner size, columns, and how many of a hundred elements are set. */
export const SHAPES = [
  [7, 9, 6, 40],
  [2, 2, 11, 90],
  [13, 5, 4, 0],
  [0, 4, 3, 50],
  [40, 70, 900, 2],
];

/** Rank 1 gets no rows, and the last rank all but one. */
function unevenly(dense, options) {
  const { rank, size } = t.world;
  const [rows, columns] = dense.shape;
  const ends = Array.from({ length: size + 1 }, (_, at) => (at === size ? rows : Math.min(at, 1, rows)));
  const own = dense.dataSync().slice(ends[rank] * columns, ends[rank + 1] * columns);
  const shape = [ends[rank + 1] - ends[rank], columns];
  return t.sparse.csrMatrix(t.tensor(own, { shape, device: "js" }), { isSplit: 0, ...options });
}

async function elementsOf(result) {
  if (!(result instanceof t.CsrMatrix)) return [...(await result.data())];
  const { indptr, indices } = await result.localData();
  const falls = indices.some((column, at) => at > 0 && column <= indices[at - 1] && !indptr.includes(BigInt(at)));
  return falls ? "unsorted" : elementsOf(result.toDense());
}

/** The cases in which a sparse operation differs from the dense one. A layout is a split, or "uneven". */
export async function disagreements({
  device,
  first = null,
  rest = null,
  names = Object.keys(OPERATIONS),
  shapes = SHAPES,
}) {
  const found = [];
  for (const [m, k, n, percent] of shapes) {
    const random = seeded(m + k);
    const draw = (shape, share) =>
      t.tensor(randomRows(random, shape[0], shape[1] ?? 1, share).flat(), { shape, device: "js" });
    const matrices = { a: draw([m, k], percent), b: draw([m, k], 50), c: draw([k, n], Math.max(percent, 2)) };
    const others = { x: draw([k], 90), y: draw([m], 90), right: draw([k, 3], 90), left: draw([m, 3], 90) };
    const given = Object.fromEntries([
      ...Object.entries(matrices).map(([name, dense]) => {
        const split = name === "a" ? first : rest;
        return [name, split === "uneven" ? unevenly(dense, { device }) : t.sparse.csrMatrix(dense, { split, device })];
      }),
      ...Object.entries(others).map(([name, dense]) => [name, dense.to(device).resplit(rest)]),
    ]);
    for (const name of names) {
      const sparse = await elementsOf(OPERATIONS[name](given));
      const dense = await elementsOf(OPERATIONS[name]({ ...matrices, ...others }));
      if (String(sparse) !== String(dense)) found.push(`${name} at ${[m, k, n, percent]}`);
    }
  }
  return found;
}
