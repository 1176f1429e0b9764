import type { Tensor } from "tensorc";

export function gatherRows(table: Tensor<"float32", ["n", "d"]>, ids: Tensor<"int32", ["m"]>) {
  return table[ids];
}
