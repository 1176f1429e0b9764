import type { Int, Tensor } from "tensorc";

export function recurse(x: Tensor): Tensor {
  return x > 0 ? recurse(x - 1) : x;
}

export function choose(x: Tensor, at: Int): Tensor {
  return Array.from({ length: 257 }, () => x)[at];
}
