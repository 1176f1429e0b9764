/** The standard cut of a split axis: the first `length % ranks` ranks hold one row more. */
import { type Expr, ONE, ZERO } from "../expr.js";
import { type ScalarOp, defineScalarOp, integral } from "../scalar-op.js";
import { add, floordiv, minimum, mul, remainder } from "./arithmetic.js";
import { less, select } from "./logic.js";
import { RANK, RANKS } from "./machine.js";

/** Of a length, a part's number, and the number of parts. */
export const shardStart: ScalarOp = defineScalarOp({
  name: "shardStart",
  arity: 3,
  type: integral,
  simplify: (length, part, parts) => (part === ZERO ? ZERO : length === parts ? part : undefined),
  expand: (length, part, parts) => add(mul(part, floordiv(length, parts)), minimum(part, remainder(length, parts))),
  bounds: ([, longest]) => [0, longest],
});

export const shardLength: ScalarOp = defineScalarOp({
  name: "shardLength",
  arity: 3,
  type: integral,
  simplify: (length, _, parts) => (parts === ONE ? length : length === parts ? ONE : undefined),
  expand: (length, part, parts) => add(floordiv(length, parts), select(less(part, remainder(length, parts)), 1, 0)),
  bounds: ([, longest]) => [0, longest],
});

/** A run of one axis. */
export interface Span {
  readonly start: Expr;
  readonly length: Expr;
}

/** This rank's share of an axis, or one part of so many. */
export const shardOf = (length: Expr, part: Expr = RANK, parts: Expr = RANKS): Span => ({
  start: shardStart(length, part, parts),
  length: shardLength(length, part, parts),
});
