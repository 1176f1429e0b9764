/** Comparisons, bits and choices. */
import { type Interval, provablyAtMost, provablyDiffer, provablyLess } from "../bounds.js";
import { bitsOf, isInexact, kindOf } from "../dtype.js";
import { type Expr, FALSE, TRUE, cast, constant } from "../expr.js";
import {
  type ScalarOp,
  bitwise,
  choice,
  comparison,
  defineScalarOp,
  integral,
  isOp,
  logical,
  predicate,
} from "../scalar-op.js";
import { complex, imag, real } from "./complex.js";

type Decision = (a: Expr, b: Expr) => boolean;

/** Settles a comparison of constants by `compare`, and one of indices by what their bounds prove. */
function decide(compare: (a: number | bigint, b: number | bigint) => boolean, holds: Decision, fails: Decision) {
  return (a: Expr, b: Expr): Expr | undefined => {
    if (a.kind === "constant" && b.kind === "constant") return constant(compare(a.value, b.value), "bool");
    if (kindOf(a.type) === "unsigned") return againstZero(compare, a, b);
    if (a.type !== "index") return undefined;
    return holds(a, b) ? TRUE : fails(a, b) ? FALSE : undefined;
  };
}

/** No unsigned number is below zero, so some comparisons with it have one answer. */
function againstZero(compare: (a: number, b: number) => boolean, a: Expr, b: Expr): Expr | undefined {
  const [x, y] = [a, b].map((side) => (side.kind === "constant" && Number(side.value) === 0 ? 0 : 1));
  return x !== y && compare(x, y) === compare(0, 0) ? constant(compare(0, 0), "bool") : undefined;
}

const same: Decision = (a, b) => a === b;

export const less: ScalarOp = defineScalarOp({
  name: "less",
  arity: 2,
  type: comparison,
  simplify: decide(
    (a, b) => a < b,
    provablyLess,
    (a, b) => provablyAtMost(b, a),
  ),
});

export const lessEqual: ScalarOp = defineScalarOp({
  name: "lessEqual",
  arity: 2,
  type: comparison,
  simplify: decide(
    (a, b) => a <= b,
    provablyAtMost,
    (a, b) => provablyLess(b, a),
  ),
});

export const greater = defineScalarOp({ name: "greater", arity: 2, type: comparison, simplify: (a, b) => less(b, a) });

export const greaterEqual = defineScalarOp({
  name: "greaterEqual",
  arity: 2,
  type: comparison,
  simplify: (a, b) => lessEqual(b, a),
});

export const equal: ScalarOp = defineScalarOp({
  name: "equal",
  arity: 2,
  type: predicate,
  simplify: decide((a, b) => a === b, same, provablyDiffer),
  onComplex: (a, b) => and(equal(real(a), real(b)), equal(imag(a), imag(b))),
});

export const notEqual: ScalarOp = defineScalarOp({
  name: "notEqual",
  arity: 2,
  type: predicate,
  simplify: decide((a, b) => a !== b, provablyDiffer, same),
  onComplex: (a, b) => not(equal(a, b)),
});

export const isnan: ScalarOp = defineScalarOp({
  name: "isnan",
  arity: 1,
  type: predicate,
  simplify: (x) => (isInexact(x.type) ? undefined : FALSE),
  expand: (x) => notEqual(x, x),
  onComplex: (z) => or(isnan(real(z)), isnan(imag(z))),
});

export const and: ScalarOp = defineScalarOp({
  name: "bitwiseAnd",
  arity: 2,
  type: bitwise,
  simplify: (a, b) => (a === FALSE || b === TRUE || a === b ? a : b === FALSE || a === TRUE ? b : undefined),
});

export const or: ScalarOp = defineScalarOp({
  name: "bitwiseOr",
  arity: 2,
  type: bitwise,
  simplify: (a, b) => (a === TRUE || b === FALSE || a === b ? a : b === TRUE || a === FALSE ? b : undefined),
});

export const xor = defineScalarOp({ name: "bitwiseXor", arity: 2, type: bitwise });

export const not: ScalarOp = defineScalarOp({
  name: "invert",
  arity: 1,
  type: bitwise,
  simplify: (x) => (x === TRUE ? FALSE : x === FALSE ? TRUE : isOp(x, not) ? x.args[0] : undefined),
});

export const logicalAnd = defineScalarOp({ name: "logicalAnd", arity: 2, type: logical, simplify: and });
export const logicalOr = defineScalarOp({ name: "logicalOr", arity: 2, type: logical, simplify: or });
export const logicalNot = defineScalarOp({ name: "logicalNot", arity: 1, type: logical, simplify: not });

export const allOf = (conditions: readonly Expr[]): Expr => conditions.reduce((a, b) => and(a, b), TRUE);

/** Whether `0 <= index < size`. */
export const within = (index: Expr, size: Expr): Expr => and(lessEqual(0, index), less(index, size));

/** The machine's shifts, for a count below the width. The right one keeps a sign. */
export const shl = defineScalarOp({ name: "shl", arity: 2, type: integral });
export const shr = defineScalarOp({ name: "shr", arity: 2, type: integral });

export const leftShift = defineScalarOp({
  name: "leftShift",
  arity: 2,
  type: integral,
  expand: (x, count) => select(fitsWidth(count), shl(x, and(count, bitsOf(x.type) - 1)), 0),
});

export const rightShift = defineScalarOp({
  name: "rightShift",
  arity: 2,
  type: integral,
  expand: (x, count) => {
    const last = bitsOf(x.type) - 1;
    return select(fitsWidth(count), shr(x, and(count, last)), kindOf(x.type) === "signed" ? shr(x, last) : 0);
  },
});

const fitsWidth = (count: Expr): Expr => within(count, constant(bitsOf(count.type), count.type));

function defineChoice(name: string): ScalarOp {
  const op: ScalarOp = defineScalarOp({
    name,
    arity: 3,
    type: choice,
    simplify: (condition, a, b) => (condition === TRUE || a === b ? a : condition === FALSE ? b : undefined),
    onComplex: (condition, a, b) => complex(op(condition, real(a), real(b)), op(condition, imag(a), imag(b))),
    partials: (condition, a) => [0, cast(condition, a.type), cast(not(condition), a.type)],
    bounds: (_, a, b): Interval => [Math.min(a[0], b[0]), Math.max(a[1], b[1])],
  });
  return op;
}

/** Evaluates both sides, and keeps one. */
export const select = defineChoice("where");

/** Like `select`, but the side that is not chosen reads no memory, so its subscripts may be out of bounds. */
export const when = defineChoice("when");

/** Like `select`, for a slow first side that is seldom wanted: it is skipped unless some lane wants it. */
export const rarely = defineChoice("rarely");
