import { type Int, type Tensor, concat, pad, roll, slice, sum } from "tensorc";

type Bytes = Tensor<"uint8", ["h", "w"]>;

export const rolls = (x: Bytes, shift: Int) => roll(x, [1, shift], { axis: [0, 1] }) + roll(x, -1, { axis: 1 });

export function windows(x: Bytes) {
  const padded = pad(x, 1);
  return slice(padded, [2, null], [null, -2]) + slice(padded, [null, -2], [2, null]);
}

export const joined = (x: Bytes, y: Bytes) => concat([x, y, x], { axis: 1 });
export const folded = (x: Tensor<"float32", ["n"]>, shift: Int) => sum(x * roll(x, shift));
export const rolledVector = (x: Tensor<"float32", ["n"]>, shift: Int) => roll(x, shift);
