import { type DType, type Tensor, matmul as product } from "tensorc";

export function matmul(a: Tensor<DType, ["m", "k"]>, b: Tensor<DType, ["k", "n"]>) {
  return product(a, b);
}

export function leftTransposed(a: Tensor<DType, ["k", "m"]>, b: Tensor<DType, ["k", "n"]>) {
  return product(a.T, b);
}

export function rightTransposed(a: Tensor<DType, ["m", "k"]>, b: Tensor<DType, ["n", "k"]>) {
  return product(a, b.T);
}
