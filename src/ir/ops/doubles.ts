/** `exp` and `log` for `float64`, by their series, within 2 ulp. The C library's would run lane by lane. */
import { type Expr, bitcast, cast, constant } from "../expr.js";
import { add, clamp, div, mul, multiplyAdd, rint, sub } from "./arithmetic.js";
import { and, equal, less, select, shl, shr } from "./logic.js";

/** ln 2 in two parts. The first has so few bits that its multiples by an exponent are exact. */
const LN2_HIGH = Math.floor(Math.LN2 * 2 ** 32) / 2 ** 32;
const LN2_LOW = 1.9082149292705877e-10;
const ROUNDER = 1.5 * 2 ** 52;
const SQRT_HALF_BITS = 0x3fe6a09e667f3bcdn;

const word = (value: bigint): Expr => constant(value, "int64");
const twoToThe = (exponent: Expr): Expr => bitcast(shl(add(exponent, 1023), 52), "float64");

function series(x: Expr, length: number, coefficient: (power: number) => number): Expr {
  const coefficients = Array.from({ length }, (_, power) => constant(coefficient(power), "float64"));
  return coefficients.reduceRight((sum, next) => multiplyAdd(sum, x, next));
}

const factorial = (n: number): number => (n <= 1 ? 1 : n * factorial(n - 1));

export function doubleExp(given: Expr): Expr {
  const x = clamp(given, -750, 710);
  const whole = rint(mul(x, Math.LOG2E));
  const rest = multiplyAdd(whole, -LN2_LOW, multiplyAdd(whole, -LN2_HIGH, x));
  const small = multiplyAdd(
    mul(rest, rest),
    series(rest, 12, (power) => 1 / factorial(power + 2)),
    rest,
  );
  const exponent = sub(bitcast(add(whole, ROUNDER), "int64"), word(0x4338000000000000n));
  // In two steps, so that it overflows and underflows at the right place.
  const half = shr(exponent, 1);
  return mul(mul(add(small, 1), twoToThe(half)), twoToThe(sub(exponent, half)));
}

export function doubleLog(x: Expr): Expr {
  // x = 2 ** exponent * (1 + f), and log(1 + f) = 2 artanh(s).
  const subnormal = less(x, 2 ** -1022);
  const bits = sub(bitcast(select(subnormal, mul(x, 2 ** 54), x), "int64"), word(SQRT_HALF_BITS));
  const exponent = sub(cast(cast(shr(bits, 52), "int32"), "float64"), select(subnormal, constant(54, "float64"), 0));
  const f = sub(bitcast(add(and(bits, word(2n ** 52n - 1n)), word(SQRT_HALF_BITS)), "float64"), 1);
  const s = div(f, add(f, 2));
  const tail = mul(
    mul(s, s),
    series(mul(s, s), 10, (power) => 2 / (2 * power + 3)),
  );
  const small = multiplyAdd(s, sub(tail, f), mul(exponent, LN2_LOW));
  const special = select(equal(x, 0), -Infinity, select(less(x, 0), NaN, x));
  return select(and(less(0, x), less(x, Infinity)), multiplyAdd(exponent, LN2_HIGH, add(f, small)), special);
}
