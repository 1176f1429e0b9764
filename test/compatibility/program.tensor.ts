// Together, these make each kind of call that a host program can make of the runtime.
import type { CsrMatrix, Int, Split, Tensor } from "tensorc";
import { matmul, max, mean, perShard, random, take, tensor } from "tensorc";

export const offsets = tensor([10, 20]);

export const center = (x: Tensor<"float32", ["n", "d"], Split<0>>) => x - mean(x, { axis: 0 }) + offsets;

export function halve(x: Tensor<"float32", ["n"], Split<0>>, picks: Tensor<"int32", ["m"], Split<0>>, limit: number) {
  if (limit <= 0) throw new Error(`the limit ${limit} is never reached`);
  let values = take(x, picks);
  let steps = 0;
  for (; max(perShard(max)(values)) > limit; steps++) values /= 2;
  return { values, steps };
}

export const product = (a: CsrMatrix<"float32", ["n", "n"], Split<0>>, x: Tensor<"float32", ["n"], Split<0>>) =>
  matmul(a, x);

export const noise = (count: Int) => random.rand(count);
