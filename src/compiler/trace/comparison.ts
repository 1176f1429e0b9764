/** Compares an integer with a number of another type by their exact values, where a common dtype would round one. */
import { type DType, type ScalarType, bitsOf, integerRange } from "../../ir/dtype.js";
import { type Expr, cast, constant } from "../../ir/expr.js";
import { abs, and, equal, floor, isnan, lessEqual, or, rarely, select } from "../../ir/ops/index.js";

/** The comparison, with the integer's side first. */
export type Compare = (integer: Expr, other: Expr) => Expr;

const digitsOf = (float: ScalarType): number => (float === "float32" ? 24 : 53);

/**
 * An integer that is not the floor of `float` compares with both alike. Only that one comparison is of integers, so for
 * a number from the host a kernel needs no `float64`.
 */
export function compareByFloor(compare: Compare, integer: Expr, float: Expr): Expr {
  const nearest = cast(floor(float), integer.type as DType);
  // The greatest integer may round up to a float that is just beyond it.
  const isBeyond = lessEqual(constant(integerRange(integer.type)[1] + 1n, float.type), float);
  const ofNearest = compare(select(isBeyond, 0, cast(nearest, float.type)), float);
  return select(or(isnan(float), equal(integer, nearest)), ofNearest, compare(integer, nearest));
}

/** For elements of two tensors. Rounding the integer changes no outcome unless it lands on the float itself. */
export function compareElements(compare: Compare, integer: Expr, float: Expr): Expr {
  const rounded = cast(integer, float.type);
  const digits = digitsOf(float.type);
  if (bitsOf(integer.type) <= digits) return compare(rounded, float);
  const mayBeRounded = and(lessEqual(2 ** digits, abs(float)), equal(rounded, float));
  return rarely(mayBeRounded, compareByFloor(compare, integer, float), compare(rounded, float));
}
