/** The part of a node's points that one rank runs. */
import { type Expr, TRUE, type Variable, ZERO } from "../../expr.js";
import type { Axis } from "../../graph.js";
import { dependsOn, strideOf, substitute } from "../../traverse.js";
import { type Range, rangeOfSpan } from "./ranges.js";
import * as op from "../../ops/index.js";

export interface Share {
  /** The indices that run over only a part of their axes here. */
  readonly spans: ReadonlyMap<Variable, op.Span>;
  /** A rank on which this is false runs no point. */
  readonly onlyIf: Expr;
  /** At each point that this rank runs, `subscript` lies in its own part of any split axis of `size`. */
  readonly owned?: { readonly subscript: Expr; readonly size: Expr };
}

/** This rank's part of one axis under the standard cut, or without one, all points. */
export const standardShare = (split?: Axis): Share => ({
  spans: new Map(split ? [[split.index, op.shardOf(split.size)]] : []),
  onlyIf: TRUE,
});

export const shareOut = (axes: readonly Axis[], { spans }: Share): Axis[] =>
  axes.map(({ index, size }) => ({ index, size: spans.get(index)?.length ?? size }));

/** The values that each index takes in a share. That of a ragged axis has no range that the host knows. */
export const indexRanges = (axes: readonly Axis[], { spans }: Share): Map<Expr, Range> =>
  new Map(
    axes
      .filter(({ size }) => size.onHost)
      .map(({ index, size }) => [index, rangeOfSpan(spans.get(index) ?? { start: ZERO, length: size })]),
  );

/** A subscript that is `first + step * index`, or without an axis, just `first`. */
export interface Progression {
  readonly first: Expr;
  readonly step: Expr;
  readonly axis?: Axis;
}

export function progressionOf(subscript: Expr, axes: readonly Axis[]): Progression | undefined {
  if (subscript.onHost) return { first: subscript, step: ZERO };
  const axis = axes.find(({ index }) => dependsOn(subscript, index));
  if (!axis) return undefined;
  const first = substitute(subscript, axis.index, ZERO);
  const step = strideOf(subscript, axis.index);
  return first.onHost && step?.onHost ? { first, step, axis } : undefined;
}

/** The points at which `subscript` lies in this rank's part of an axis of `size`, if the host can tell which. */
export function ownersShare(subscript: Expr, size: Expr, axes: readonly Axis[]): Share | undefined {
  const progression = progressionOf(subscript, axes);
  if (!progression) return undefined;
  const { first, step, axis } = progression;
  const shard = op.shardOf(size);
  const owned = { subscript, size };
  const ownsFirst = op.within(op.sub(first, shard.start), shard.length);
  if (!axis) return { spans: new Map(), onlyIf: ownsFirst, owned };
  if (subscript === axis.index && axis.size === size) return standardShare(axis);

  // Measured from `first` in the direction of the steps, the shard starts at `near` and ends before `near + length`.
  const rises = op.less(0, step);
  const near = op.select(rises, op.sub(shard.start, first), op.sub(first, rangeOfSpan(shard)[1]));
  const stride = op.select(rises, step, op.neg(step));
  const stepsBefore = (distance: Expr): Expr => op.clamp(op.ceildiv(distance, stride), 0, axis.size);
  const moves = op.notEqual(step, 0);
  const start = op.select(moves, stepsBefore(near), 0);
  const end = op.select(moves, stepsBefore(op.add(near, shard.length)), op.select(ownsFirst, axis.size, 0));
  return { spans: new Map([[axis.index, { start, length: op.maximum(op.sub(end, start), 0) }]]), onlyIf: TRUE, owned };
}
