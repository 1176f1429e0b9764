import type { Tensor } from "tensorc";

export function plus(a: Tensor<"float32", ["n"]>, b: Tensor<"float32", ["n"]>) {
  return a + b;
}
