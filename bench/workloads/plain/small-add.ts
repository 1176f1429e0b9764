import { type Tensor, add } from "tensorc";
import { plus } from "./plus.tensor.js";

/** The loop is not compiled: each call goes through dispatch, allocation and launch. */
function callsOf(operation: (a: Tensor, b: Tensor) => Tensor) {
  return (a: Tensor, b: Tensor, count: number): Tensor => {
    let total = a;
    for (let call = 0; call < count; call++) total = operation(a, b);
    return total;
  };
}

export const libraryCalls = callsOf(add);
export const compiledCalls = callsOf(plus);
