/** How TSQR takes a matrix apart and puts it together. Each rank has at least as many rows as there are columns. */
import {
  compute,
  joinShards,
  localPart,
  op,
  reshaped,
  stackShards,
  traced,
  withSplit,
} from "../../compiler/trace/index.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";

export const ownRows = (matrix: Tensor): Tensor => localPart(traced(matrix));

/** Every rank's square, one below the other, on all ranks. */
export function stackedEverywhere(own: Tensor): Tensor {
  const square = traced(own);
  const [, side] = square.sizes;
  const stacked = stackShards(compute([side, side], (at) => square.element(at)));
  return reshaped(withSplit(stacked, null), [op.mul(op.RANKS, side), side]);
}

/** This rank's square of such a stack, as the right operand of a product with `left`. */
export function ownSquare(stack: Tensor, left: Tensor): Tensor {
  const [squares, [, side]] = [traced(stack), traced(left).sizes];
  return compute([side, side], ([i, j]) => squares.element([op.add(op.mul(op.RANK, side), i), j]));
}

/** The ranks' rows, as one matrix of the same shape as `like`. */
export function joinRows(own: Tensor, like: Tensor): Tensor {
  const [rows, [height, width]] = [traced(own), traced(like).sizes];
  const joined = joinShards(
    compute([rows.sizes[0], width], (at) => rows.element(at)),
    0,
  );
  return compute([height, width], (at) => joined.element(at));
}
