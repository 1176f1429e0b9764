// `Math` and the other built-in functions of numbers, on run-time numbers.
import { type Expr, FALSE, TRUE, cast, constant, int } from "../../ir/expr.js";
import * as op from "../../ir/ops/index.js";
import { type ScalarOp, defineScalarOp, isOp, realFloating } from "../../ir/scalar-op.js";
import { check, message } from "../trace/index.js";
import { asFraction, asNumber, isTruthy, lowBits, power, promoted } from "./numbers.js";

type OnNumbers = (...args: Expr[]) => Expr;

const isSafe = (x: Expr): Expr => op.lessEqual(op.abs(x), Number.MAX_SAFE_INTEGER);
const isWhole = (x: Expr): Expr => (x.type === "index" ? TRUE : op.and(op.isfinite(x), op.equal(op.trunc(x), x)));

/** The result is a whole number, and so may be a size or an index. */
function rounding(name: string, round: (x: Expr) => Expr, ofQuotient?: (a: Expr, b: Expr) => Expr): OnNumbers {
  return (x) => {
    if (x.type !== "float64") return asNumber(x);
    const [dividend, divisor] = isOp(x, op.div) ? x.args.map(wholeSource) : [];
    if (ofQuotient && dividend && divisor) {
      check(op.notEqual(divisor, 0), message`Math.${name} needs a finite number, but ${dividend} is divided by 0`);
      return ofQuotient(dividend, divisor);
    }
    // A single rounds exactly as it is, and so needs no doubles of a kernel.
    const value = x.kind === "cast" && x.args[0].type === "float32" ? x.args[0] : x;
    check(isSafe(value), message`Math.${name} of a run-time number needs one between -2⁵³ and 2⁵³, but it is ${value}`);
    return cast(round(value), "index");
  };
}

/** The whole number that a fraction was converted from. */
function wholeSource(x: Expr): Expr | undefined {
  if (x.kind === "constant") return Number.isSafeInteger(x.value) ? int(Number(x.value)) : undefined;
  return x.kind === "cast" && x.args[0].type === "index" ? x.args[0] : undefined;
}

const ofFraction =
  (scalarOp: ScalarOp): OnNumbers =>
  (x) =>
    scalarOp(asFraction(x));
const ofNumberOnly =
  (test: (x: Expr) => Expr): OnNumbers =>
  (x) =>
    x.type === "bool" ? FALSE : test(x);
const folded =
  (scalarOp: ScalarOp): OnNumbers =>
  (...args) =>
    args.map(asNumber).reduce((a, b) => promoted(scalarOp)(a, b));

function roundHalfUp(x: Expr): Expr {
  const below = op.floor(x);
  return op.select(op.less(op.sub(x, below), 0.5), below, op.add(below, 1));
}

function sign(given: Expr): Expr {
  const x = asNumber(given);
  return op.select(op.less(0, x), constant(1, x.type), op.select(op.less(x, 0), -1, x));
}

export const numberFunctions = new Map<unknown, OnNumbers>([
  [Math.abs, promoted(op.abs)],
  [Math.min, folded(op.minimum)],
  [Math.max, folded(op.maximum)],
  [Math.sign, sign],
  [Math.pow, power],
  [Math.sqrt, ofFraction(op.sqrt)],
  [Math.fround, (x) => asFraction(cast(x, "float32"))],
  [Math.floor, rounding("floor", op.floor, op.floordiv)],
  [Math.ceil, rounding("ceil", op.ceil, (a, b) => op.neg(op.floordiv(op.neg(a), b)))],
  [Math.trunc, rounding("trunc", op.trunc)],
  [Math.round, rounding("round", roundHalfUp)],
  [Number, asNumber],
  [Boolean, isTruthy],
  [isNaN, op.isnan],
  [isFinite, op.isfinite],
  [Number.isNaN, op.isnan],
  [Number.isFinite, ofNumberOnly(op.isfinite)],
  [Number.isInteger, ofNumberOnly(isWhole)],
  [Number.isSafeInteger, ofNumberOnly((x) => (x.type === "index" ? TRUE : op.and(isWhole(x), isSafe(x))))],
]);

const inKernels = new Map<unknown, OnNumbers>([
  [Math.exp, op.exp],
  [Math.expm1, op.expm1],
  [Math.log, op.log],
  [Math.log1p, op.log1p],
  [Math.sin, op.sin],
  [Math.cos, op.cos],
  [Math.tanh, op.tanh],
  [Math.imul, (a, b) => asFraction(op.mul(lowBits(a), lowBits(b)))],
]);

// For the rest of `Math`, the host program calls JavaScript's own. A loop that needs one that kernels lack stays there.
for (const name of Object.getOwnPropertyNames(Math)) {
  const fn: unknown = Reflect.get(Math, name);
  if (typeof fn !== "function" || numberFunctions.has(fn) || fn === Math.random) continue;
  const expand = inKernels.get(fn);
  const native = defineScalarOp({
    name: `Math.${name}`,
    arity: fn.length,
    type: realFloating,
    expand,
    isHostOnly: !expand,
  });
  const type = name === "clz32" || name === "imul" ? "index" : "float64";
  numberFunctions.set(fn, (...args) => cast(native(...args.map(asFraction)), type));
}
