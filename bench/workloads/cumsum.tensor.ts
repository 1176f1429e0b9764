import { type Tensor, cumsum as runningSum } from "tensorc";

export function cumsum(x: Tensor<"float32", ["n"]>) {
  return runningSum(x);
}
