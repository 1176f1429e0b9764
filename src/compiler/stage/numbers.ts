// JavaScript's arithmetic on numbers and booleans that are known only at run time. It records no node: the result is
// an expression, which the host evaluates where it is used. Whole numbers stay whole wherever JavaScript's would.
import { isNonnegative } from "../../ir/bounds.js";
import type { ScalarType } from "../../ir/dtype.js";
import { type Expr, cast, constantOf } from "../../ir/expr.js";
import * as op from "../../ir/ops/index.js";
import type { ScalarOp } from "../../ir/scalar-op.js";
import { TracedNumber, fromExpr, toExpr } from "../trace/index.js";

/** A boolean, which may be a run-time one. */
export type Truth = boolean | TracedNumber;

export function isNumeric(value: unknown): value is number | boolean | TracedNumber {
  return typeof value === "number" || typeof value === "boolean" || value instanceof TracedNumber;
}

export function scalarTypeOf(value: unknown): ScalarType | undefined {
  return isNumeric(value) ? toExpr(value).type : undefined;
}

/** For a value that is known to be numeric. */
export function exprOf(value: unknown): Expr {
  return toExpr(value as number);
}

export function truthFrom(expr: Expr): Truth {
  return fromExpr(expr) as unknown as Truth;
}

/** JavaScript's own rule, by which NaN is false. */
export function isTruthy(x: Expr): Expr {
  return x.type === "bool" ? x : op.and(op.notEqual(x, 0), op.not(op.isnan(x)));
}

export const asNumber = (x: Expr): Expr => (x.type === "bool" ? cast(x, "index") : x);
export const asFraction = (x: Expr): Expr => cast(x, "float64");

/** Applies `scalarOp` to whole numbers as they are, and to any others as fractions. */
export function promoted(scalarOp: ScalarOp): (...operands: Expr[]) => Expr {
  return (...operands) =>
    scalarOp(...operands.map(operands.some(({ type }) => type === "float64") ? asFraction : asNumber));
}

/** A whole power of a whole number is whole only while it is small enough to be exact. */
export function power(base: Expr, exponent: Expr): Expr {
  const isSmall = exponent.type === "index" && isNonnegative(exponent) && (constantOf(exponent) ?? Infinity) <= 3;
  return isSmall ? promoted(op.pow)(base, exponent) : op.pow(asFraction(base), asFraction(exponent));
}

/** The low 32 bits, as JavaScript's bitwise operators take them. */
export function lowBits(x: Expr, type: "int32" | "uint32" = "int32"): Expr {
  return cast(x.type === "float64" ? cast(op.fmod(x, 2 ** 32), "index") : x, type);
}

const onBits = (scalarOp: ScalarOp) => (a: Expr, b: Expr) => cast(scalarOp(lowBits(a), lowBits(b)), "index");

const shift = (scalarOp: ScalarOp, type: "int32" | "uint32") => (a: Expr, b: Expr) =>
  cast(scalarOp(lowBits(a, type), op.and(lowBits(b, type), 31)), "index");

export const binaryOnNumbers: Readonly<Record<string, (a: Expr, b: Expr) => Expr>> = {
  "+": promoted(op.add),
  "-": promoted(op.sub),
  "*": promoted(op.mul),
  "/": (a, b) => op.div(asFraction(a), asFraction(b)),
  "%": promoted(op.fmod),
  "**": power,
  "<": promoted(op.less),
  "<=": promoted(op.lessEqual),
  ">": promoted(op.greater),
  ">=": promoted(op.greaterEqual),
  "==": promoted(op.equal),
  "&": onBits(op.and),
  "|": onBits(op.or),
  "^": onBits(op.xor),
  "<<": shift(op.shl, "int32"),
  ">>": shift(op.shr, "int32"),
  ">>>": shift(op.shr, "uint32"),
};

export const unaryOnNumbers: Readonly<Record<string, (x: Expr) => Expr>> = {
  "-": promoted(op.neg),
  "+": asNumber,
  "~": (x) => cast(op.not(lowBits(x)), "index"),
  "!": (x) => op.not(isTruthy(x)),
};
