/**
 * Brings each rank the box of every operand that its share of a node reads. That one rule gives halos, slices,
 * re-splits and gathers.
 */
import { isNonnegative } from "../../bounds.js";
import { type Expr, type Read, type Variable, ZERO, constantOf, int, read } from "../../expr.js";
import type { Axis, Value } from "../../graph.js";
import * as op from "../../ops/index.js";
import { productOf, sumOf } from "../../polynomial.js";
import { isOp } from "../../scalar-op.js";
import { type Rewrite, dependsOn, readsIn, rewriter } from "../../traverse.js";
import { type Box, type Plan, boxOf, lengthsOf, privateLike } from "./plan.js";

/** The indices that run over only a part of their axes here. */
export type Shares = ReadonlyMap<Variable, op.Span>;

export const sharesOf = (split?: Axis): Shares => new Map(split ? [[split.index, op.shardOf(split.size)]] : []);

export const shareOut = (axes: readonly Axis[], shares: Shares): Axis[] =>
  axes.map(({ index, size }) => ({ index, size: shares.get(index)?.length ?? size }));

/** The least and the greatest value, as host expressions. */
type Range = readonly [low: Expr, high: Expr];

const rangeOfSpan = ({ start, length }: op.Span): Range => [start, op.sub(op.add(start, length), 1)];
const sameRange = (a: Range, b: Range): boolean => a[0] === b[0] && a[1] === b[1];

function rangeOf(expr: Expr, indices: ReadonlyMap<Expr, Range>): Range | undefined {
  if (expr.onHost) return [expr, expr];
  if (expr.kind === "polynomial") {
    const ranges = expr.terms.map(({ coefficient, factors }) => {
      const [varying = int(1), ...more] = factors.filter((factor) => !factor.onHost);
      const scale = productOf([int(coefficient), ...factors.filter((factor) => factor.onHost)]);
      const range = more.length === 0 ? rangeOf(varying, indices) : undefined;
      return range && scaled(range, scale);
    });
    if (!ranges.every((range) => range !== undefined)) return undefined;
    return [sumOf(ranges.map(([low]) => low)), sumOf(ranges.map(([, high]) => high))];
  }
  if (expr.kind !== "op" || expr.type !== "index") return indices.get(expr);
  const [a, b] = expr.args.slice(-2).map((arg) => rangeOf(arg, indices));
  if (!a || !b) return undefined;
  if (isOp(expr, op.minimum) || isOp(expr, op.maximum)) return [expr.op(a[0], b[0]), expr.op(a[1], b[1])];
  if (isOp(expr, op.select) || isOp(expr, op.when)) return [op.minimum(a[0], b[0]), op.maximum(a[1], b[1])];
  const divides = isOp(expr, op.floordiv) && b[0] === b[1] && isNonnegative(b[0]);
  return divides ? [op.floordiv(a[0], b[0]), op.floordiv(a[1], b[0])] : undefined;
}

function scaled([low, high]: Range, scale: Expr): Range {
  const [a, b] = [op.mul(low, scale), op.mul(high, scale)];
  if (isNonnegative(scale)) return [a, b];
  return isNonnegative(op.neg(scale)) ? [b, a] : [op.minimum(a, b), op.maximum(a, b)];
}

/** Reads of one tensor that lie a fixed distance apart, as those of a stencil do, and the ranges that cover them all. */
interface Window {
  readonly source: Value;
  readonly reads: Read[];
  ranges: readonly Range[];
}

const isNear = (a: readonly Range[], b: readonly Range[]): boolean =>
  a.every((range, axis) => range.every((end, side) => constantOf(op.sub(end, b[axis][side])) !== undefined));

/**
 * Fetches what `exprs` read over these shares of `axes`. It gives the rewrite to expressions on what was fetched, in
 * which each shared index counts from 0.
 */
export function fetchOperands(plan: Plan, exprs: readonly Expr[], axes: readonly Axis[], shares: Shares): Rewrite {
  const indices = new Map(
    axes.map(({ index, size }) => [index, rangeOfSpan(shares.get(index) ?? { start: ZERO, length: size })]),
  );
  const isShared = (expr: Expr): boolean => [...shares.keys()].some((index) => dependsOn(expr, index));
  const windows: Window[] = [];
  const found = new Map<Expr, Fetched>();
  for (const one of readsIn(exprs)) {
    const { source, args } = one;
    const [held, layout] = [plan.held(source), plan.layoutOf(source)];
    if (held.split === null) {
      found.set(one, { part: held, box: boxOf(source.shape, null) });
      continue;
    }
    const ranges = boxOf(source.shape, null).map(
      (whole, axis) =>
        ((axis === layout || isShared(args[axis])) && rangeOf(args[axis], indices)) || rangeOfSpan(whole),
    );
    const near = windows.find((window) => window.source === source && isNear(window.ranges, ranges));
    if (!near) windows.push({ source, reads: [one], ranges });
    else {
      near.reads.push(one);
      near.ranges = near.ranges.map(([low, high], axis) => [
        op.minimum(low, ranges[axis][0]),
        op.maximum(high, ranges[axis][1]),
      ]);
    }
  }
  const isBusy = op.allOf([...shares.values()].map(({ length }) => op.less(0, length)));
  for (const window of windows) {
    const fetched = fetchWindow(plan, window, window.reads.some(isShared) ? isBusy : undefined);
    for (const one of window.reads) found.set(one, fetched);
  }
  return rewriter((expr, recur) => {
    const share = expr.kind === "variable" ? shares.get(expr) : undefined;
    if (share) return op.add(share.start, expr);
    const fetched = found.get(expr);
    return (
      fetched &&
      read(
        fetched.part,
        expr.args.map((arg, axis) => op.sub(recur(arg), fetched.box[axis].start)),
      )
    );
  });
}

interface Fetched {
  readonly part: Value;
  readonly box: Box;
}

/** A rank for which `isBusy` is false has no share of the work, and fetches nothing. */
function fetchWindow(plan: Plan, { source, ranges }: Window, isBusy?: Expr): Fetched {
  const home = plan.held(source);
  const { split } = home;
  const have = boxOf(source.shape, split);
  // An earlier window may have gathered all of it.
  if (split === null || sameRange(ranges[split], rangeOfSpan(have[split]))) return { part: home, box: have };
  for (const layout of [null, ...source.shape.keys()]) {
    const box = boxOf(source.shape, layout);
    if (!box.every((span, axis) => sameRange(rangeOfSpan(span), ranges[axis]))) continue;
    return { part: plan.inLayout(source, layout, "every rank's share of this operation reads all of it"), box };
  }
  // A range may overshoot, where the reads are guarded.
  const box = ranges.map(([low, high], axis) => {
    const size = source.shape[axis];
    if (sameRange([low, high], rangeOfSpan({ start: ZERO, length: size }))) return { start: ZERO, length: size };
    const start = op.maximum(low, 0);
    const length = op.maximum(op.sub(op.minimum(op.add(high, 1), size), start), 0);
    return { start, length: isBusy ? op.select(isBusy, length, 0) : length };
  });
  return { part: plan.exchange(home, have, box, privateLike(source, { shape: lengthsOf(box) })), box };
}
