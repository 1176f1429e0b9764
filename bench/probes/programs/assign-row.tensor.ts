import type { Int, Tensor } from "tensorc";

export function assignRow(x: Tensor<"float32", ["n", "d"]>, i: Int, row: Tensor<"float32", ["d"]>) {
  x[i] = row;
}

export const doubled = (row: Tensor<"float32", ["d"]>) => row * 2;
