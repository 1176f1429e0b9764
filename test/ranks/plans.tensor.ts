import * as t from "tensorc";
import type { Int, Replicated, Split, Tensor } from "tensorc";

export { standardize } from "../../bench/workloads/standardize.tensor.js";
export { kmeans } from "../../examples/kmeans.tensor.js";

type Rows = Tensor<"float32", ["n", "d"], Split<0>>;
type Square<Axis extends number> = Tensor<"float32", ["m", "m"], Split<Axis>>;

export const chain = (x: Rows) => t.clip(t.abs(x * x - 1) / (x + 2), 0, 1);
export const running = (x: Rows) => t.cumsum(x, { axis: 0 });
export const tall = (x: Rows, w: Tensor<"float32", ["d", "k"], Replicated>) => t.matmul(x, w);
export const gram = (x: Rows) => t.matmul(t.transpose(x), x);
export const splitGram = (x: Rows): Tensor<"float32", ["d", "d"], Split<0>> => t.matmul(t.transpose(x), x);
export const flip = (a: Square<0>) => t.resplit(t.transpose(a), 0);
export const refold = (x: Rows) => t.reshape(x, [x.shape[1], x.shape[0]]);
export const rowsByRows = (a: Square<0>, b: Square<0>) => t.matmul(a, b);
export const rowsByColumns = (a: Square<0>, b: Square<1>) => t.matmul(a, b);
export const lookUp = (x: Rows, ids: Tensor<"int32", ["k"], Split<0>>) => t.take(x, ids, { axis: 0 });
export const apply = (a: Square<0>, v: Tensor<"float32", ["m"], Split<0>>) => t.matmul(a, v);
export const shardSums = (x: Rows) => t.perShard((part: Tensor) => t.sum(part, { axis: 0 }))(x);
export const shardPeaks = (x: Rows) => t.perShard((part: Tensor) => t.max(part))(x);

export const window = (x: Tensor<"float32", ["n"], Split<0>>, v: Tensor<"float32", ["k"], Replicated>) =>
  t.ein`[i] = ${x}[i + k] * ${v}[k]`;

export function smooth(x: Rows, steps: Int) {
  let u = x;
  for (let step = 0; step < steps; step++) {
    const inner = (t.slice(u, [null, -2]) + t.slice(u, [2, null])) / 2;
    u = t.concat([t.slice(u, [0, 1]), inner, t.slice(u, [-1, null])]);
  }
  return u;
}

export function normalizedOften(x: Rows, steps: Int) {
  let y = x;
  for (let step = 0; step < steps; step++) y = y / t.max(x);
  return y;
}
