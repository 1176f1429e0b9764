/**
 * Exponentials, logarithms and circular functions. For `float32` each is an inline polynomial, within 4 ulp, so that
 * it vectorises; the coefficients are least-squares fits at Chebyshev nodes. `exp` and `log` are inline
 * for `float64` too, in `doubles.ts`, and its other functions are left to the target.
 */
import { bitsOf, isFloat, isInteger, kindOf } from "../dtype.js";
import { type Expr, bitcast, cast, constant, constantOf, iterate } from "../expr.js";
import { type ScalarOp, defineScalarOp, floating, numeric, realFloating } from "../scalar-op.js";
import { angleOf } from "./angle.js";
import { abs, add, clamp, copysign, div, minimum, mul, multiplyAdd, neg, rint, sqrt, sub } from "./arithmetic.js";
import { complex, imag, real } from "./complex.js";
import { doubleExp, doubleLog } from "./doubles.js";
import { and, equal, less, lessEqual, notEqual, or, rarely, select, shl, shr, xor } from "./logic.js";

/** The polynomial with these coefficients, lowest power first. */
export function horner(x: Expr, coefficients: readonly number[]): Expr {
  return coefficients.map((value) => constant(value, x.type)).reduceRight((sum, next) => multiplyAdd(sum, x, next));
}

const inSingle =
  (expand: (x: Expr) => Expr, inDouble?: (x: Expr) => Expr) =>
  (x: Expr): Expr | undefined =>
    x.type === "float32" ? expand(x) : inDouble?.(x);

/** ln 2 in two parts. The first has so few bits that its small multiples are exact. */
const LN2 = [0.693359375, -2.1219444005471377e-4];
const HALF_PI = [1.5703125, 4.837512969970703e-4, 7.549533620476723e-8, 2.5633440682570896e-12];
/** Up to here, multiples of the first three parts of `HALF_PI` are exact. */
const QUICK_ANGLE = 8192;
const ROUNDER = 1.5 * 2 ** 23;

/** Writes `x` as `multiple * period + rest`, with `rest` at most half a period. */
function reduce(x: Expr, period: readonly number[]): { multiple: Expr; rest: Expr } {
  const whole = rint(mul(x, 1 / period.reduce((a, b) => a + b)));
  // Adding ROUNDER leaves a small whole number in the low bits, without a saturating conversion.
  const multiple = sub(bitcast(add(whole, ROUNDER), "int32"), 0x4b400000);
  return { multiple, rest: period.reduce((rest, part) => multiplyAdd(whole, -part, rest), x) };
}

const twoToThe = (exponent: Expr): Expr => bitcast(shl(add(exponent, 127), 23), "float32");

/** `exp(r) - 1` for `|r| <= ln(2) / 2`. */
function smallExpm1(r: Expr): Expr {
  const tail = horner(r, [0.5, 0.166666672, 0.041666463, 0.00833329838, 0.00139337336, 0.000198993919]);
  return multiplyAdd(mul(r, r), tail, r);
}

/** `x * 2 ** exponent`, in two steps so that it overflows and underflows at the right place. */
function scale(x: Expr, exponent: Expr): Expr {
  const half = shr(exponent, 1);
  return mul(mul(x, twoToThe(half)), twoToThe(sub(exponent, half)));
}

/** `exp(x) - 1` for `|x| <= 20`. */
function modestExpm1(x: Expr): Expr {
  const { multiple, rest } = reduce(x, LN2);
  const power = twoToThe(multiple);
  return multiplyAdd(power, smallExpm1(rest), sub(power, 1));
}

export const exp: ScalarOp = defineScalarOp({
  name: "exp",
  arity: 1,
  type: floating,
  cost: 18,
  expand: inSingle((x) => {
    // A product that underflows is slow on some processors, and a mask makes half of a softmax's terms vanish.
    const vanishes = less(x, -104);
    const { multiple, rest } = reduce(select(vanishes, 0, select(less(89, x), 89, x)), LN2);
    return select(vanishes, 0, scale(add(smallExpm1(rest), 1), multiple));
  }, doubleExp),
  onComplex: (z) => complex(mul(exp(real(z)), cos(imag(z))), mul(exp(real(z)), sin(imag(z)))),
  partials: (_, result) => [result],
});

export const expm1: ScalarOp = defineScalarOp({
  name: "expm1",
  arity: 1,
  type: realFloating,
  cost: 20,
  expand: inSingle((x) => rarely(less(20, x), exp(x), copysign(modestExpm1(clamp(x, -20, 20)), x))),
  partials: (_, result) => [add(result, 1)],
});

const sinh = (x: Expr): Expr => mul(sub(expm1(x), expm1(neg(x))), 0.5);
const cosh = (x: Expr): Expr => mul(add(exp(x), exp(neg(x))), 0.5);

export const tanh: ScalarOp = defineScalarOp({
  name: "tanh",
  arity: 1,
  type: floating,
  cost: 24,
  expand: inSingle((x) => {
    const grown = modestExpm1(minimum(mul(abs(x), 2), 20));
    return copysign(div(grown, add(grown, 2)), x);
  }),
  onComplex: (z) => {
    // Beyond the clamp the result is ±1 to the last bit, and the squares would overflow.
    const [x, y] = [clamp(real(z), -40, 40), imag(z)];
    const norm = multiplyAdd(sinh(x), sinh(x), mul(cos(y), cos(y)));
    return complex(div(mul(sinh(x), cosh(x)), norm), div(mul(sin(y), cos(y)), norm));
  },
  partials: (_, result) => [sub(1, mul(result, result))],
});

const LOG_TAIL = [
  0.333333313, -0.249999896, 0.200007081, -0.166684806, 0.142499357, -0.124110505, 0.116615117, -0.115712009,
  0.0714975372,
];
const SQRT_HALF_BITS = 0x3f3504f3;

export const log: ScalarOp = defineScalarOp({
  name: "log",
  arity: 1,
  type: floating,
  cost: 24,
  expand: inSingle((x) => {
    // x = 2 ** exponent * (1 + f), with 1 + f between the roots of one half and of two.
    const subnormal = less(x, 2 ** -126);
    const bits = sub(bitcast(select(subnormal, mul(x, 2 ** 24), x), "int32"), SQRT_HALF_BITS);
    const exponent = sub(cast(shr(bits, 23), "float32"), select(subnormal, constant(24, "float32"), 0));
    const f = sub(bitcast(add(and(bits, 0x7fffff), SQRT_HALF_BITS), "float32"), 1);
    const small = multiplyAdd(mul(f, f), horner(f, [-0.5, ...LOG_TAIL]), mul(exponent, LN2[1]));
    const finite = multiplyAdd(exponent, LN2[0], add(f, small));
    const special = select(equal(x, 0), -Infinity, select(less(x, 0), NaN, x));
    return select(and(less(0, x), less(x, Infinity)), finite, special);
  }, doubleLog),
  onComplex: (z) => complex(log(abs(z)), angleOf(real(z), imag(z))),
  partials: (x) => [div(1, x)],
});

export const log1p: ScalarOp = defineScalarOp({
  name: "log1p",
  arity: 1,
  type: realFloating,
  cost: 32,
  expand: inSingle((x) => {
    // The second term makes up for what rounding `1 + x` lost.
    const sum = add(x, 1);
    const lost = select(and(less(0, sum), less(sum, 2 ** 24)), div(sub(x, sub(sum, 1)), sum), 0);
    return select(equal(sum, 1), x, add(log(sum), lost));
  }),
  partials: (x) => [div(1, add(x, 1))],
});

/** The sine of `x` plus so many quarter turns, for `|x| <= QUICK_ANGLE`. */
function quickSine(x: Expr, quarterTurns: number): Expr {
  const { multiple, rest } = reduce(x, HALF_PI);
  const quadrant = add(multiple, quarterTurns);
  const squared = mul(rest, rest);
  const sine = multiplyAdd(mul(rest, squared), horner(squared, [-0.166666642, 0.00833272468, -0.000195828921]), rest);
  const cosine = horner(squared, [1, -0.5, 0.0416666642, -0.00138882769, 2.45425199e-5]);
  const magnitude = select(equal(and(quadrant, 1), 0), sine, cosine);
  return bitcast(xor(bitcast(magnitude, "int32"), shl(and(quadrant, 2), 30)), "float32");
}

/** The target's own sine and cosine, which reduce an angle of any size. */
export const libmSin = defineScalarOp({ name: "libmSin", arity: 1, type: realFloating, cost: 100 });
export const libmCos = defineScalarOp({ name: "libmCos", arity: 1, type: realFloating, cost: 100 });

export const sin: ScalarOp = defineScalarOp({
  name: "sin",
  arity: 1,
  type: floating,
  cost: 22,
  expand: (x) =>
    x.type === "float32"
      ? rarely(less(QUICK_ANGLE, abs(x)), libmSin(x), select(equal(x, 0), x, quickSine(x, 0)))
      : libmSin(x),
  onComplex: (z) => complex(mul(sin(real(z)), cosh(imag(z))), mul(cos(real(z)), sinh(imag(z)))),
  partials: (x) => [cos(x)],
});

export const cos: ScalarOp = defineScalarOp({
  name: "cos",
  arity: 1,
  type: floating,
  cost: 22,
  expand: (x) => (x.type === "float32" ? rarely(less(QUICK_ANGLE, abs(x)), libmCos(x), quickSine(x, 1)) : libmCos(x)),
  onComplex: (z) => complex(mul(cos(real(z)), cosh(imag(z))), neg(mul(sin(real(z)), sinh(imag(z))))),
  partials: (x) => [neg(sin(x))],
});

/** Small powers of a float round at most three times when multiplied out. */
const MAX_MULTIPLIED_POWER = 4;

function multipliedOut(base: Expr, exponent: number): Expr {
  if (exponent <= 1) return exponent === 1 ? base : constant(1, base.type);
  const half = multipliedOut(base, exponent >> 1);
  return exponent % 2 === 0 ? mul(half, half) : mul(mul(half, half), base);
}

function integerPower(base: Expr, exponent: Expr): Expr {
  const bySquaring = iterate([constant(1, base.type), base, exponent], (product, factor, left) => ({
    condition: less(0, left),
    next: [select(equal(and(left, 1), 0), product, mul(product, factor)), mul(factor, factor), shr(left, 1)],
    result: product,
  }));
  if (kindOf(base.type) === "unsigned") return bySquaring;
  const isUnit = or(equal(base, 1), equal(base, -1));
  const reciprocal = select(isUnit, select(notEqual(and(exponent, 1), 0), base, 1), 0);
  return select(lessEqual(0, exponent), bySquaring, reciprocal);
}

export const pow: ScalarOp = defineScalarOp({
  name: "pow",
  arity: 2,
  type: numeric,
  cost: 100,
  simplify: (base, exponent) => {
    const power = constantOf(exponent);
    if (power === undefined) return undefined;
    const limit = isInteger(base.type) ? bitsOf(base.type) : MAX_MULTIPLIED_POWER;
    if (Number.isInteger(power) && power >= 0 && power <= limit) return multipliedOut(base, power);
    return !isFloat(base.type) ? undefined : power === 0.5 ? sqrt(base) : power === -1 ? div(1, base) : undefined;
  },
  expand: (base, exponent) => (isInteger(base.type) ? integerPower(base, exponent) : undefined),
  onComplex: (base, exponent) => {
    const ofZero = select(
      less(0, real(exponent)),
      constant(0, base.type),
      complex(constant(NaN, real(base).type), NaN),
    );
    return select(equal(exponent, 0), 1, select(equal(base, 0), ofZero, exp(mul(exponent, log(base)))));
  },
  partials: (base, exponent, result) => [
    select(equal(exponent, 0), 0, mul(exponent, pow(base, sub(exponent, 1)))),
    select(equal(base, 0), 0, mul(result, log(base))),
  ],
});
