/** One pass of a merge sort, in which each element of the result finds its own source by a binary search. */
import {
  type Expr,
  type TracedTensor,
  cast,
  compute,
  iterate,
  op,
  toExpr,
  traced,
} from "../../compiler/trace/index.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";

/** NaN comes last. */
export const precedes = (a: Expr, b: Expr): Expr => op.or(op.less(a, b), op.and(op.isnan(b), op.not(op.isnan(a))));

/** The first index from `start` up to `end` that `isBefore` does not hold of. It holds of all before that one. */
export function bisect(start: Expr, end: Expr, isBefore: (index: Expr) => Expr): Expr {
  return iterate([start, end], (low, high) => {
    const middle = op.shr(op.add(low, high), 1);
    const goesUp = isBefore(middle);
    return {
      condition: op.less(low, high),
      next: [op.select(goesUp, op.add(middle, 1), low), op.select(goesUp, high, middle)],
      result: low,
    };
  });
}

/**
 * Where the element comes from that merging its pair of runs puts at `at`. Of equal ones, the left run's go first.
 * Places are 32 bits wide, so that a vector holds more of them.
 */
function sourceOf(keys: TracedTensor, axis: number, runLength: Expr, at: readonly Expr[]): Expr {
  const [place, width, length] = [at[axis], runLength, keys.sizes[axis]].map((index) => cast(index, "uint32"));
  const keyAt = (index: Expr): Expr => keys.element(at.with(axis, cast(index, "index")));
  const start = op.and(place, op.neg(op.mul(width, 2)));
  const [middle, end] = [1, 2].map((runs) => op.minimum(op.add(start, op.mul(width, runs)), length));
  // As many elements come before this one as both runs have given, so the place in one run fixes that in the other.
  const across = (index: Expr): Expr => op.sub(op.add(middle, place), index);
  const goesFirst = (left: Expr, right: Expr): Expr => op.not(precedes(keyAt(right), keyAt(left)));
  const earliest = op.sub(op.maximum(op.add(start, end), op.add(middle, place)), end);
  const left = bisect(earliest, op.minimum(place, middle), (index) => goesFirst(index, op.sub(across(index), 1)));
  const right = across(left);
  const clamped = (index: Expr): Expr => op.minimum(index, op.sub(length, 1));
  const takesLeft = op.or(
    op.equal(right, end),
    op.and(op.less(left, middle), goesFirst(clamped(left), clamped(right))),
  );
  return op.select(takesLeft, left, right);
}

/** Merges the sorted runs of `width`, a power of two, in the first column in pairs. The other columns move with it. */
export function mergeRuns(given: readonly Tensor[], axis: number, width: number): Tensor[] {
  const columns = given.map((column) => traced(column));
  const [keys] = columns;
  const sources = compute(keys.sizes, (at) => sourceOf(keys, axis, toExpr(width), at));
  return columns.map((column) =>
    compute(keys.sizes, (at) => column.element(at.with(axis, cast(sources.element(at), "index")))),
  );
}
