/** Bounds on an index expression that varies within a loop, in terms of what is known before the loop. */
import { boundsOf, isNonnegative } from "../bounds.js";
import { type Expr, type Term, int } from "../expr.js";
import * as op from "../ops/index.js";
import { named, productOf, sumOf, termsOf } from "../polynomial.js";
import { isOp } from "../scalar-op.js";
import { conjunctsOf, isChoice } from "./formula.js";
import { marginOf } from "./induction.js";

/** 1 for an upper bound, and -1 for a lower one. */
type Side = 1 | -1;

/** The most that `expr` can be where the conditions hold, as an expression that `isFixed`. */
export function upperBoundOf(
  root: Expr,
  conditions: readonly Expr[],
  isFixed: (expr: Expr) => boolean,
): Expr | undefined {
  const margins = conditions.flatMap(conjunctsOf).flatMap((condition) => marginOf(condition) ?? []);
  const known = { [1]: new Map<Expr, Expr | undefined>(), [-1]: new Map<Expr, Expr | undefined>() };

  const bound = (expr: Expr, side: Side): Expr | undefined => {
    if (isFixed(expr)) return expr;
    if (!known[side].has(expr)) {
      // A bound that leads back to itself is none.
      known[side].set(expr, undefined);
      known[side].set(expr, derive(expr, side));
    }
    return known[side].get(expr);
  };

  const derive = (expr: Expr, side: Side): Expr | undefined => {
    if (expr.kind === "polynomial") {
      const terms = expr.terms.map((term) => ofTerm(term, side));
      return terms.every((term) => term !== undefined) ? sumOf(terms) : undefined;
    }
    const plain = boundsOf(expr)[side > 0 ? 1 : 0];
    return ofOp(expr, side) ?? fromConditions(expr, side) ?? (Number.isFinite(plain) ? int(plain) : undefined);
  };

  const ofTerm = ({ coefficient, factors }: Term, side: Side): Expr | undefined => {
    const scale = productOf([int(coefficient), ...factors.filter(isFixed)]);
    const varying = factors.filter((factor) => !isFixed(factor));
    const sign = isNonnegative(scale) ? 1 : isNonnegative(op.neg(scale)) ? -1 : 0;
    if (varying.length <= 1 && sign !== 0) {
      const parts = varying.map((factor) => bound(factor, (side * sign) as Side));
      return parts.every((part) => part !== undefined) ? productOf([scale, ...parts]) : undefined;
    }
    const ends = varying.flatMap((factor) => [bound(factor, 1), bound(factor, -1)]);
    if (!ends.every((end) => end !== undefined)) return undefined;
    const magnitudes = varying.map((_, at) => op.maximum(ends[2 * at], op.neg(ends[2 * at + 1])));
    return productOf([int(side), op.abs(scale), ...magnitudes]);
  };

  const ofOp = (expr: Expr, side: Side): Expr | undefined => {
    if (expr.kind !== "op") return undefined;
    const [outer, inner] = side > 0 ? [op.maximum, op.minimum] : [op.minimum, op.maximum];
    const [a, b] = expr.args.slice(-2);
    if (isOp(expr, named)) return bound(a, side);
    if (isOp(expr, op.floordiv) && isFixed(b) && isNonnegative(b))
      return bound(a, side) && op.floordiv(bound(a, side) as Expr, b);
    if (isOp(expr, op.remainder) && side > 0 && isNonnegative(b)) return bound(b, side);
    if (!isChoice(expr) && !isOp(expr, outer) && !isOp(expr, inner)) return undefined;
    const [first, second] = [bound(a, side), bound(b, side)];
    if (first && second) return (isOp(expr, inner) ? inner : outer)(first, second);
    return isOp(expr, inner) ? (first ?? second) : undefined;
  };

  const fromConditions = (atom: Expr, side: Side): Expr | undefined => {
    const limits = ({ coefficient, factors }: Term): boolean =>
      coefficient === -side && factors.length === 1 && factors[0] === atom;
    for (const margin of margins.filter((one) => termsOf(one).some(limits))) {
      const found = bound(op.add(atom, op.mul(margin, side)), side);
      if (found) return found;
    }
    return undefined;
  };

  return bound(root, 1);
}
