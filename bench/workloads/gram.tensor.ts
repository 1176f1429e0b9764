import { type Tensor, matmul } from "tensorc";

export function gram(x: Tensor<"float32", ["n", "d"]>) {
  return matmul(x.T, x);
}
