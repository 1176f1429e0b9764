/** What can be proved about the range of an index expression. */
import { clampedParts } from "./clamped.js";
import type { Expr, Term } from "./expr.js";
import { rangeOn } from "./piecewise.js";
import { termsOfDifference } from "./polynomial.js";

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
      return boundsOfSum(expr.terms);
    case "op":
      return expr.op.bounds?.(...expr.args.map(boundsOf)) ?? ANYTHING;
    default:
      return ANYTHING;
  }
}

const plus = (a: Interval, b: Interval): Interval => [a[0] + b[0], a[1] + b[1]];

/** Terms that follow one size are bounded together: `n - maximum(n - 1, 0)` is at most 1. */
function boundsOfSum(terms: readonly Term[]): Interval {
  const [low, high] = terms
    .map(({ coefficient, factors }) => factors.map(boundsOf).reduce(times, [coefficient, coefficient]))
    .reduce(plus, [0, 0]);
  const part = clampedParts(terms)
    .sort((a, b) => a.rest.length - b.rest.length)
    .at(0);
  if (!part) return [low, high];
  const [least, most] = plus(rangeOn(part.curve, boundsOf(part.base)), boundsOfSum(part.rest));
  return [Math.max(low, least), Math.min(high, most)];
}

function times(a: Interval, b: Interval): Interval {
  const product = (x: number, y: number): number => (x === 0 || y === 0 ? 0 : x * y);
  const corners = [product(a[0], b[0]), product(a[0], b[1]), product(a[1], b[0]), product(a[1], b[1])];
  return [Math.min(...corners), Math.max(...corners)];
}

export const isNonnegative = (expr: Expr): boolean => boundsOf(expr)[0] >= 0;
export const provablyAtMost = (a: Expr, b: Expr): boolean => boundsOfSum(termsOfDifference(b, a))[0] >= 0;
export const provablyLess = (a: Expr, b: Expr): boolean => boundsOfSum(termsOfDifference(b, a))[0] > 0;
export const provablyDiffer = (a: Expr, b: Expr): boolean => provablyLess(a, b) || provablyLess(b, a);
