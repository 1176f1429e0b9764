// The least that shows how each target's kernels are called.
import { type Tensor, sum } from "tensorc";

export const total = (x: Tensor<"float32", ["n"]>, scale: number) => sum(x * scale);
