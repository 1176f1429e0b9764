import { type DType, type Tensor, matmul as product } from "tensorc";

export function matmul(a: Tensor<DType, ["m", "k"]>, b: Tensor<DType, ["k", "n"]>) {
  return product(a, b);
}
