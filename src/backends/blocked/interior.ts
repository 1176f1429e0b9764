/**
 * Splits the last axis of a sliding window into its edges, where the window hangs over the end of an operand, and its
 * interior, where no load needs a guard.
 */
import { type Expr, TRUE, ZERO, constantOf, int } from "../../ir/expr.js";
import { add, clamp, less, maximum, minimum, neg, select, sub } from "../../ir/ops/index.js";
import { strideOf, substitute, substitution } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { marginOf, requirementsIn } from "../guards.js";
import { type Nest, type Range, loadsIn, mapNest, restrict, variesWith } from "../nest.js";

/** The outputs for which a comparison holds at every step of the fold: those from `start`, or those before `end`. */
function holdsThroughout(comparison: Expr, nest: Nest, axis: Range): { start?: Expr; end?: Expr } | undefined {
  const given = marginOf(comparison);
  if (!given) return undefined;
  let margin = given;
  const slope = ({ index }: Range): number => constantOf(strideOf(margin, index) ?? index) ?? NaN;
  if (!variesWith(margin, nest.reduced) || Math.abs(slope(axis)) !== 1) return undefined;
  for (const range of nest.reduced) {
    if (Number.isNaN(slope(range))) return undefined;
    margin = substitute(margin, range.index, slope(range) >= 0 ? range.start : sub(range.end, 1));
  }
  const atZero = substitute(margin, axis.index, ZERO);
  if (variesWith(atZero, nest.axes) || Math.abs(slope(axis)) !== 1 || loadsIn([atZero]).length > 0) return undefined;
  return slope(axis) > 0 ? { start: neg(atZero) } : { end: add(atZero, 1) };
}

/** Calls `emit` with pieces that make up the nest. */
export function splitInterior(code: Builder, nest: Nest, emit: (piece: Nest) => void): void {
  const axis = nest.axes.at(-1);
  const guards = requirementsIn(nest.folds.map(({ term }) => term));
  const limits = guards.flatMap((guard) => {
    const limit = axis && holdsThroughout(guard, nest, axis);
    return limit ? [{ guard, ...limit }] : [];
  });
  if (!axis || limits.length === 0) return emit(nest);

  const latest = limits.reduce((most, { start }) => (start ? maximum(most, start) : most), axis.start);
  const start = code.let("interiorStart", minimum(latest, maximum(axis.start, axis.end)));
  const earliest = limits.reduce((least, { end }) => (end ? minimum(least, end) : least), axis.end);
  const end = code.let("interiorEnd", clamp(earliest, start, maximum(start, axis.end)));
  const unguarded = mapNest(nest, substitution(limits.map(({ guard }) => [guard, TRUE])));
  emit(restrict(unguarded, axis.index, start, end));
  code.for("edge", ZERO, int(2), 1, (edge) => {
    const isFirst = less(edge, 1);
    const bounds = code.letAll("edgeBound", [select(isFirst, axis.start, end), select(isFirst, start, axis.end)]);
    emit(restrict(nest, axis.index, bounds[0], bounds[1]));
  });
}
