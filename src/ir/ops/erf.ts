/**
 * The error function, within 4 ulp, from two polynomials and no other function. The coefficients are least-squares fits
 * at Chebyshev nodes, weighted by their effect on the result.
 */
import type { Expr } from "../expr.js";
import { type ScalarOp, defineScalarOp, realFloating } from "../scalar-op.js";
import { abs, copysign, minimum, mul, multiplyAdd, neg, square, sub } from "./arithmetic.js";
import { exp, horner } from "./elementary.js";
import { less, select } from "./logic.js";

interface Fit {
  /** `erf(x) / x - 1` below 1, in powers of `x ** 2`. */
  readonly near: readonly number[];
  /** The eighth root of `1 - erf(x)` from 1 on, in powers of `x - 1`. The root falls gently enough for a polynomial. */
  readonly far: readonly number[];
  /** From here on, `erf` rounds to 1. */
  readonly end: number;
}

const SINGLE: Fit = {
  near: [0.12837917, -0.37612626, 0.11283597, -0.026854329, 0.005189312, -0.0008018855, 7.8824974e-5],
  far: [0.7935802, -0.26178017, -0.040440094, 0.018624244, 0.0028338935, -0.0015770892, 0.000151487],
  end: 4,
};

const DOUBLE: Fit = {
  near: [
    0.12837916709551256, -0.37612638903183543, 0.1128379167094513, -0.026866170643256995, 0.005223977607269946,
    -0.0008548325982543225, 0.00012055295112667001, -1.4924740785377576e-5, 1.6447471190594618e-6,
    -1.6208829856810202e-7, 1.3721520406351094e-8, -7.798543850549947e-10,
  ],
  far: [
    0.7935801874438461, -0.2617790418255774, -0.04045750261202206, 0.018718144282372298, 0.0026035470193540564,
    -0.001293594839135637, -2.5316763570837485e-5, 5.0862698253725295e-5, -4.52542068013617e-6, -3.759313404791568e-8,
    -1.3631155447851944e-7, 2.0672093187650585e-8, 1.2043759209233358e-8, -5.300026023238195e-9, 1.0685865989334078e-9,
    -1.3326877089891405e-10, 1.0129870094718779e-11, -3.619686806636418e-13,
  ],
  end: 6,
};

function fitted(x: Expr, { near, far, end }: Fit): Expr {
  const size = minimum(abs(x), end);
  const small = multiplyAdd(size, horner(square(size), near), size);
  const complement = square(square(square(horner(sub(size, 1), far))));
  return copysign(select(less(size, 1), small, sub(1, complement)), x);
}

export const erf: ScalarOp = defineScalarOp({
  name: "erf",
  arity: 1,
  type: realFloating,
  cost: 24,
  expand: (x) => fitted(x, x.type === "float32" ? SINGLE : DOUBLE),
  partials: (x) => [mul(exp(neg(square(x))), 2 / Math.sqrt(Math.PI))],
});
