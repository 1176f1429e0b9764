import { type Split, type Tensor, mean, sqrt } from "tensorc";

export function standardize(x: Tensor<"float32", ["n", "d"], Split<0>>) {
  const centered = x - mean(x, { axis: 0 });
  return centered / sqrt(mean(centered * centered, { axis: 0 }));
}
