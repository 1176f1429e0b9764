import { type Int, type Tensor, max, sum } from "tensorc";

type Vector = Tensor<"float32", ["n"]>;

export function halveUntilSmall(x: Vector) {
  let y = x;
  while (max(y) > 1) y = y / 2;
  return y;
}

export function normalizeOften(x: Vector, steps: Int) {
  let y = x;
  for (let step = 0; step < steps; step++) y = (y + 1) / sum(y);
  return y;
}

export function countHalvings(x: Vector) {
  let [y, count] = [x, 0];
  for (; max(y) > 1; count++) y = y / 2;
  return count;
}
