import { type Tensor, abs, clip } from "tensorc";

export function chain(a: Tensor<"float32", ["n"]>, b: Tensor<"float32", ["n"]>) {
  return clip(abs(a * b + a - 0.5) / (b + 1), 0.1, 0.9);
}
