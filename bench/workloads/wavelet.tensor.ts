import { type Tensor, exp, tanh } from "tensorc";

export function wavelet(x: Tensor<"float32", ["n"]>) {
  return tanh(x) * exp(-x * x);
}
