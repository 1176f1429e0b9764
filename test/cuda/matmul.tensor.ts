import { type Tensor, matmul as product } from "tensorc";

export function matmul(a: Tensor<"float32", ["m", "k"]>, b: Tensor<"float32", ["k", "n"]>) {
  return product(a, b);
}
