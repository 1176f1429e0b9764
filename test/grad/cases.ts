// Functions of float64 tensors, with the shapes of their inputs.
import * as t from "tensorc";
import { op, scan, scatter } from "../../src/compiler/trace/index.js";
import { weighed } from "./differences.js";
import * as flow from "./flow.tensor.js";

const positive = (x) => t.add(t.abs(x), 0.2);
const ids = () => t.tensor([2n, 0n, -1n, 2n, 1n]);

const sparse = (axis) =>
  t.sparse.csrMatrix(
    [
      [1, 0, 2],
      [0, 0, 0],
      [3, -1, 4],
      [0, 5, 0],
      [0, 0, 0],
    ],
    { dtype: "float64", split: axis, device: "js" },
  );
const [whole, split] = [sparse(null), sparse(0)];

const unary = "abs cos exp expm1 fabs neg sin square tanh floor sign round trunc nanToNum".split(" ");
const binary = "add sub mul div minimum maximum hypot copysign fmod remainder floordiv".split(" ");
const reductions = "sum prod mean min max variance std nansum nanprod cumsum cumprod".split(" ");

const tensors = {
  ...Object.fromEntries(unary.map((name) => [name, [(x) => t.mul(t[name](x), x), [3, 5]]])),
  ...Object.fromEntries(["sqrt", "log", "log1p"].map((name) => [name, [(x) => t[name](positive(x)), [7]]])),
  ...Object.fromEntries(binary.map((name) => [name, [t[name], [3, 5], [5]]])),
  ...Object.fromEntries(reductions.map((name) => [name, [(x) => t[name](x, { axis: 0 }), [4, 3]]])),
  pow: [(a, b) => t.pow(positive(a), b), [4, 1], [1, 3]],
  clip: [(x, low) => t.clip(x, low, 0.6), [9], [9]],
  "a diagonal": [(x) => t.ein`[i] = ${x}[i,i] ** 2`, [4, 4]],
  "a strided window": [(x, w) => t.ein`[i] = ${x}[2*i + k] * ${w}[k]`, [12], [3]],
  "a dilated window": [(x, w) => t.ein`[i] = max(k) ${x}[i + 3*k] * ${w}[k]`, [12], [3]],
  "a batched product": [t.matmul, [2, 3, 4], [4, 5]],
  distances: [(x, c) => t.ein`[i,j] = sum(f) (${x}[i,f] - ${c}[j,f]) ** 2`, [5, 3], [4, 3]],
  "a lookup in ein": [(x) => t.ein`[i,j] = ${x}[${ids()}[i], j] ** 2`, [3, 4]],
  take: [(x) => t.take(x, ids(), { axis: 1 }), [2, 3]],
  scatterAdd: [(x, rows) => t.scatterAdd(x, ids(), rows), [3, 2], [5, 2]],
  pad: [(x) => t.pad(x, [[1, 2], [0, 1]]), [3, 2]], // prettier-ignore
  roll: [(x) => t.roll(t.flip(x), 2, { axis: 0 }), [5, 2]],
  stack: [(a, b) => t.diff(t.stack([a, b, a]), { axis: 0 }), [4], [4]],
  "a running maximum": [(x) => scan("max", x.sizes, 1, (at) => x.element(at)), [3, 6]],
  "a scatter that replaces": [
    (x, y) => scatter("replace", x, y.sizes, ([i]) => ({ subscripts: [op.mul(i, 2)], term: y.element([i]) })),
    [7],
    [3],
  ],
  "sparse × dense": [(x) => t.matmul(whole, x), [3, 4]],
  "split sparse × dense": [(x) => t.matmul(split, x), [3, 4]],
  "split sparse × a whole vector": [(x, v) => t.mul(t.matmul(split, v), x), [5], [3]],
  "dense × split sparse": [(x) => t.matmul(x, split), [2, 5]],
  convolve: [(a, v) => t.convolve(a, v), [9], [4]],
  "convolve with a longer kernel": [(a, v) => t.convolve(a, v, { mode: "same", method: "direct" }), [3], [5]],
  sort: [(x) => t.sort(x), [2, 7]],
  topk: [(x) => t.topk(x, 2)[0], [7]],
  cdist: [t.spatial.cdist, [4, 3], [5, 3]],
  "work shard by shard": [
    (x, w) => t.sum(t.perShard((part) => t.sum(t.sin(t.mul(part, w)), { axis: 0 }))(x), { axis: 0 }),
    [5, 2],
    [2],
  ],
};

export const cases = {
  ...Object.fromEntries(
    Object.entries(tensors).map(([name, [fn, ...shapes]]) => [name, [(inputs) => weighed(fn(...inputs)), ...shapes]]),
  ),
  "a branch": [flow.branched, [5], [5]],
  "the other branch": [([x, w]) => flow.branched([t.neg(x), w]), [5], [5]],
  "branches of two sizes": [
    (inputs) => t.add(flow.branchesOfTwoSizes(inputs), flow.branchesOfTwoSizes(inputs.map((x) => t.neg(x)))),
    [5],
    [5],
  ],
  ...Object.fromEntries(
    [0, 8, 11].map((steps) => [`${steps} turns`, [(inputs) => flow.recurrent(inputs, steps), [3, 4], [4, 4], [5, 4]]]),
  ),
  "a loop that starts with one tensor twice": [flow.swapping, [4]],
  "nested loops and branches": [flow.nested, [4], [4]],
  "a loop that ends by its data": [flow.untilSmall, [4]],
  "lookups in a loop": [(inputs) => flow.lookingUp(inputs, ids()), [5]],
};
