/** Interval arithmetic: the values that a subscript takes, from those of its indices. */
import { isNonnegative } from "../../bounds.js";
import { type Expr, ZERO, int } from "../../expr.js";
import { productOf, sumOf } from "../../polynomial.js";
import { isOp } from "../../scalar-op.js";
import * as op from "../../ops/index.js";

/** The least and the greatest value, as host expressions. */
export type Range = readonly [low: Expr, high: Expr];

export const rangeOfSpan = ({ start, length }: op.Span): Range => [start, op.sub(op.add(start, length), 1)];
export const wholeRange = (size: Expr): Range => rangeOfSpan({ start: ZERO, length: size });
export const sameRange = (a: Range, b: Range): boolean => a[0] === b[0] && a[1] === b[1];
export const hullOf = (a: Range, b: Range): Range => [op.minimum(a[0], b[0]), op.maximum(a[1], b[1])];

/** What an axis of `size` has of a range. That may overshoot, where the reads are guarded. */
export function spanWithin(range: Range, size: Expr): op.Span {
  if (sameRange(range, wholeRange(size))) return { start: ZERO, length: size };
  const [low, high] = range;
  const start = op.maximum(low, 0);
  return { start, length: op.maximum(op.sub(op.minimum(op.add(high, 1), size), start), 0) };
}

export function rangeOf(expr: Expr, indices: ReadonlyMap<Expr, Range>): Range | undefined {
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
  if (isOp(expr, op.select) || isOp(expr, op.when)) return hullOf(a, b);
  const divides = isOp(expr, op.floordiv) && b[0] === b[1] && isNonnegative(b[0]);
  return divides ? [op.floordiv(a[0], b[0]), op.floordiv(a[1], b[0])] : undefined;
}

function scaled([low, high]: Range, scale: Expr): Range {
  const [a, b] = [op.mul(low, scale), op.mul(high, scale)];
  if (isNonnegative(scale)) return [a, b];
  return isNonnegative(op.neg(scale)) ? [b, a] : [op.minimum(a, b), op.maximum(a, b)];
}
