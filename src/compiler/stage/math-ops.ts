// The functions of `Math` that the library lacks, as scalar ops. Each is right to a few units in the last place.
import { type Expr, cast, constant } from "../../ir/expr.js";
import { angleOf } from "../../ir/ops/angle.js";
import * as op from "../../ir/ops/index.js";
import { type ScalarOp, type ScalarOpRow, defineScalarOp, realFloating } from "../../ir/scalar-op.js";

const { abs, add, copysign, div, mul, select, sqrt, square, sub } = op;

function define(name: string, expand: (...args: Expr[]) => Expr, partials: ScalarOpRow["partials"]): ScalarOp {
  return defineScalarOp({ name, arity: expand.length, type: realFloating, cost: 40, expand, partials });
}

/** The other leg of a right triangle whose hypotenuse is 1. */
const otherLeg = (x: Expr): Expr => sqrt(mul(sub(1, x), add(1, x)));

/** A power of the base gives a whole number, whichever way the product is rounded. */
function logarithm(name: string, scale: number): ScalarOp {
  const expand = (x: Expr): Expr => {
    const estimate = mul(op.log(x), scale);
    const tolerance = mul(abs(estimate), x.type === "float32" ? 2 ** -22 : 2 ** -51);
    return select(op.lessEqual(abs(sub(estimate, op.rint(estimate))), tolerance), op.rint(estimate), estimate);
  };
  return define(name, expand, (x) => [div(scale, x)]);
}

/** `exp(|x|) / 2`, which overflows only where that does. */
function halfExp(x: Expr): Expr {
  const root = op.exp(mul(abs(x), 0.5));
  return mul(mul(root, 0.5), root);
}

function hyperbolicSine(x: Expr): Expr {
  const grown = op.expm1(abs(x));
  return copysign(select(op.less(abs(x), 20), mul(add(grown, div(grown, add(grown, 1))), 0.5), halfExp(x)), x);
}

/** From here on, `x ± 1` is as good as `x`. */
const LARGE = 2 ** 28;
const logOfTwice = (x: Expr): Expr => add(op.log(x), Math.LN2);

function inverseHyperbolicSine(x: Expr): Expr {
  const modest = op.log1p(add(abs(x), div(square(x), add(1, op.hypot(1, x)))));
  return copysign(select(op.less(abs(x), LARGE), modest, logOfTwice(abs(x))), x);
}

const inverseHyperbolicCosine = (x: Expr): Expr =>
  select(op.less(x, LARGE), op.log1p(add(sub(x, 1), mul(sqrt(sub(x, 1)), sqrt(add(x, 1))))), logOfTwice(x));

/** An estimate, and one step of Newton's method. */
function cubeRoot(x: Expr): Expr {
  const estimate = copysign(op.exp(div(op.log(abs(x)), 3)), x);
  const better = sub(estimate, div(sub(estimate, div(x, square(estimate))), 3));
  return select(op.isfinite(better), better, x);
}

const sinh: ScalarOp = define("sinh", hyperbolicSine, (x) => [cosh(x)]);
const cosh: ScalarOp = define(
  "cosh",
  (x) => add(halfExp(x), div(0.25, halfExp(x))),
  (x) => [sinh(x)],
);

// prettier-ignore
const all = [
  sinh,
  cosh,
  define("tan", (x) => div(op.sin(x), op.cos(x)), (_, result) => [add(1, square(result))]),
  define("asin", (x) => angleOf(otherLeg(x), x), (x) => [div(1, otherLeg(x))]),
  define("acos", (x) => angleOf(x, otherLeg(x)), (x) => [div(-1, otherLeg(x))]),
  define("atan", (x) => angleOf(constant(1, x.type), x), (x) => [div(1, add(1, square(x)))]),
  define("atan2", (y, x) => angleOf(x, y), (y, x) => [x, op.neg(y)].map((leg) => div(leg, square(op.hypot(x, y))))),
  define("asinh", inverseHyperbolicSine, (x) => [div(1, op.hypot(1, x))]),
  define("acosh", inverseHyperbolicCosine, (x) => [div(1, mul(sqrt(sub(x, 1)), sqrt(add(x, 1))))]),
  define("atanh", (x) => mul(sub(op.log1p(x), op.log1p(op.neg(x))), 0.5), (x) => [div(1, mul(sub(1, x), add(1, x)))]),
  define("cbrt", cubeRoot, (_, result) => [div(1 / 3, square(result))]),
  define("fround", (x) => cast(cast(x, "float32"), x.type), () => [1]),
  logarithm("log2", Math.LOG2E),
  logarithm("log10", Math.LOG10E),
];

export const mathOps = new Map(all.map((scalarOp) => [scalarOp.opName, scalarOp]));
