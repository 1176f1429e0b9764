import { type Int, type Split, type Tensor, cumsum, exp, matmul, max, slice, sum } from "tensorc";

type Vector = Tensor<"float32", ["n"]>;
type Rows = Tensor<"float32", ["n", "d"], Split<0>>;

export function repeats(x: Vector) {
  const unused = exp(x);
  void unused;
  return sum(x) + sum(x);
}

export function affine(x: Vector) {
  return (x + 1) * 2;
}

export function siblings(x: Vector) {
  return [sum(x), max(x)];
}

export function epilogue(a: Tensor<"float32", ["m", "k"]>, b: Tensor<"float32", ["k", "n"]>) {
  return exp(matmul(a, b));
}

export function invariant(x: Vector, steps: Int) {
  let y = x;
  for (let step = 0; step < steps; step++) y = y / sum(x);
  return y;
}

export function moments(x: Rows) {
  return [sum(x, { axis: 0 }), max(x, { axis: 0 })];
}

export function differences(x: Rows) {
  return slice(x, [1, null]) - slice(x, [null, -1]);
}

export function running(x: Rows) {
  return cumsum(x, { axis: 0 });
}
