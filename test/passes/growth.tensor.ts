import { type Int, type Split, type Tensor, concat, pad, slice, stack } from "tensorc";

type Vector = Tensor<"float32", ["n"]>;
type SplitVector = Tensor<"float32", ["n"], Split<0>>;

/** How often each function below repeats itself. A test sets it before it records one. */
export const scale = { count: 1 };

const times = <T>(make: (at: number) => T): T[] => Array.from({ length: scale.count }, (_, at) => make(at));

function smooth(y: Tensor): Tensor {
  return concat([slice(y, [0, 1]), 0.5 * (slice(y, [2, null]) + slice(y, [0, -2])), slice(y, [-1, null])]);
}

export const steps = (x: Vector) => times(() => smooth).reduce((y: Tensor, step) => step(y), x);
export const splitSteps = (x: SplitVector) => times(() => smooth).reduce((y: Tensor, step) => step(y), x);

export function cutSteps(x: Vector, from: Int, to: Int) {
  const cut = (y: Tensor): Tensor => concat([slice(y, [0, from]), 0.5 * slice(y, [from, to]), slice(y, [to, null])]);
  return times(() => cut).reduce((y: Tensor, step) => step(y), x);
}

export const joined = (x: Vector, length: Int) => concat(times((at) => slice(x, [at, length])));
export const appended = (x: Vector, length: Int) =>
  times((at) => slice(x, [at, length])).reduce((all, part) => concat([all, part]));
export const stacked = (x: Vector) => stack(times((at) => x * at));

export function padded(x: Tensor<"float32", ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"]>, width: Int) {
  return pad(
    x,
    x.shape.map((_, axis): [number, number] => (axis < scale.count ? [width, axis] : [0, 0])),
  );
}

export const laplacian = (x: Vector) => slice(x, [null, -2]) - slice(x, [1, -1]) + slice(x, [2, null]);
export const ends = (x: Vector) => slice(x, [-1, null]) - slice(x, [0, 1]);
