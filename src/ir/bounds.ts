/** What can be proved about the range of an index expression. */
import type { Expr } from "./expr.js";
import { differenceOf } from "./polynomial.js";

export type Interval = readonly [low: number, high: number];

const ANYTHING: Interval = [-Infinity, Infinity];
const known = new WeakMap<Expr, Interval>();

export function boundsOf(expr: Expr): Interval {
  let bounds = known.get(expr);
  if (!bounds) known.set(expr, (bounds = derive(expr)));
  return bounds;
}

function derive(expr: Expr): Interval {
  if (expr.type !== "index") return ANYTHING;
  switch (expr.kind) {
    case "constant":
      return [Number(expr.value), Number(expr.value)];
    case "variable":
      return expr.nonnegative ? [0, Infinity] : ANYTHING;
    case "lane":
      return [0, expr.lanes - 1];
    case "polynomial":
      return expr.terms
        .map(({ coefficient, factors }) => factors.map(boundsOf).reduce(times, [coefficient, coefficient]))
        .reduce((a, b) => [a[0] + b[0], a[1] + b[1]]);
    case "op":
      return expr.op.bounds?.(...expr.args.map(boundsOf)) ?? ANYTHING;
    default:
      return ANYTHING;
  }
}

function times(a: Interval, b: Interval): Interval {
  const corners = a.flatMap((x) => b.map((y) => (x === 0 || y === 0 ? 0 : x * y)));
  return [Math.min(...corners), Math.max(...corners)];
}

export const isNonnegative = (expr: Expr): boolean => boundsOf(expr)[0] >= 0;
export const provablyAtMost = (a: Expr, b: Expr): boolean => isNonnegative(differenceOf(b, a));
export const provablyLess = (a: Expr, b: Expr): boolean => boundsOf(differenceOf(b, a))[0] > 0;
export const provablyDiffer = (a: Expr, b: Expr): boolean => provablyLess(a, b) || provablyLess(b, a);
