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
import type { Tensor } from "../../runtime/tensor.js";

/** NaN comes last. */
export const precedes = (a: Expr, b: Expr): Expr => op.or(op.less(a, b), op.and(op.isnan(b), op.not(op.isnan(a))));

/** The first index from `start` up to `end` that `isBefore` does not hold of. It holds of all before that one. */
export function bisect(start: Expr, end: Expr, isBefore: (index: Expr) => Expr): Expr {
  return iterate([start, end], (low, high) => {
    const middle = op.floordiv(op.add(low, high), 2);
    const goesUp = isBefore(middle);
    return {
      condition: op.less(low, high),
      next: [op.select(goesUp, op.add(middle, 1), low), op.select(goesUp, high, middle)],
      result: low,
    };
  });
}

/** Where the element comes from that merging its pair of runs puts at `at`. Of equal ones, the left run's go first. */
function sourceOf(keys: TracedTensor, axis: number, width: Expr, at: readonly Expr[]): Expr {
  const keyAt = (index: Expr): Expr => keys.element(at.with(axis, index));
  const start = op.sub(at[axis], op.remainder(at[axis], op.mul(width, 2)));
  const [middle, end] = [1, 2].map((runs) => op.minimum(op.add(start, op.mul(width, runs)), keys.sizes[axis]));
  // As many elements come before this one as both runs have given, so the place in one run fixes that in the other.
  const rightOf = (left: Expr): Expr => op.add(middle, op.sub(at[axis], left));
  const goesFirst = (left: Expr, right: Expr): Expr => op.not(precedes(keyAt(right), keyAt(left)));
  const left = bisect(op.maximum(start, rightOf(end)), op.minimum(at[axis], middle), (index) =>
    goesFirst(index, op.sub(rightOf(index), 1)),
  );
  const [hasLeft, hasRight] = [op.less(left, middle), op.less(rightOf(left), end)];
  const takesLeft = op.when(op.and(hasLeft, hasRight), goesFirst(left, rightOf(left)), hasLeft);
  return op.select(takesLeft, left, rightOf(left));
}

/** Merges the sorted runs of `width` in the first column in pairs. The other columns move with it. */
export function mergeRuns(given: readonly Tensor[], axis: number, width: number): Tensor[] {
  const columns = given.map((column) => traced(column));
  const [keys] = columns;
  const sources = compute(keys.sizes, (at) => cast(sourceOf(keys, axis, toExpr(width), at), "uint32"));
  return columns.map((column) =>
    compute(keys.sizes, (at) => column.element(at.with(axis, cast(sources.element(at), "index")))),
  );
}
