import { type Tensor, add } from "tensorc";

/** Not compiled: each call goes through dispatch, allocation and launch. */
export function smallAdd(a: Tensor, b: Tensor, count: number): Tensor {
  let total = a;
  for (let call = 0; call < count; call++) total = add(a, b);
  return total;
}
