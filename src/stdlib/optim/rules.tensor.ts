/** How a gradient changes a parameter. Each rule gives the parameter, and then its moments. */
import type { Tensor } from "../../runtime/tensors/types.js";
import { onesLike } from "../creation.js";
import { abs, equal, minimum, mul, sqrt, sum, where } from "../functions.js";

/** A moment that gets no gradient decays into subnormal numbers, on which processors are many times slower. */
const flushed = (moment: Tensor): Tensor =>
  where(abs(moment) < (moment.dtype === "float32" ? 1e-35 : 1e-300), 0, moment);

export interface Descent {
  readonly momentum: number;
  readonly nesterov: boolean;
  readonly weightDecay: number;
}

export function descend(p: Tensor, gradient: Tensor, moments: readonly Tensor[], lr: number, how: Descent): Tensor[] {
  const g = how.weightDecay > 0 ? gradient + how.weightDecay * p : gradient;
  if (how.momentum === 0) return [p - lr * g];
  const velocity = flushed(how.momentum * moments[0] + g);
  return [p - lr * (how.nesterov ? g + how.momentum * velocity : velocity), velocity];
}

export interface Adaptation {
  readonly betas: readonly [number, number];
  readonly eps: number;
  readonly weightDecay: number;
  /** The decay shrinks the parameter itself, and takes no part in the moments. */
  readonly isDecoupled: boolean;
}

/** `step` counts from 1. */
export function adapt(
  p: Tensor,
  gradient: Tensor,
  moments: readonly Tensor[],
  [lr, step]: readonly number[],
  { betas: [beta1, beta2], eps, weightDecay, isDecoupled }: Adaptation,
): Tensor[] {
  const g = weightDecay > 0 && !isDecoupled ? gradient + weightDecay * p : gradient;
  const decayed = weightDecay > 0 && isDecoupled ? p * (1 - lr * weightDecay) : p;
  const mean = flushed(beta1 * moments[0] + (1 - beta1) * g);
  const square = flushed(beta2 * moments[1] + (1 - beta2) * g * g);
  const spread = sqrt(square) * (1 / Math.sqrt(1 - beta2 ** step)) + eps;
  return [decayed - (lr / (1 - beta1 ** step)) * (mean / spread), mean, square];
}

/**
 * Where a sum of squares overflows, only the elements above `large` count in it. Times `shrink`, their squares neither
 * overflow nor underflow. Both sums are taken in one pass, as in Blue's algorithm.
 */
const OVERFLOW_SCALES = {
  float32: { large: 2 ** 32, shrink: 2 ** -90 },
  float64: { large: 2 ** 480, shrink: 2 ** -600 },
};

const sumOfSquares = (parts: readonly Tensor[]): Tensor => parts.map((x) => sum(x * x)).reduce((a, b) => a + b);

/** The gradients, scaled down together so that their norm is at most `limit`. */
export function withinNorm(gradients: readonly Tensor[], limit: number): Tensor[] {
  const { large, shrink } = OVERFLOW_SCALES[gradients.every((g) => g.dtype === "float64") ? "float64" : "float32"];
  const squares = sumOfSquares(gradients);
  const shrunkSquares = sumOfSquares(gradients.map((g) => where(abs(g) > large, g, 0) * shrink));
  const overflows = equal(squares, Infinity);
  const unit = where(overflows, shrink, onesLike(squares));
  const normInUnits = where(overflows, sqrt(shrunkSquares), sqrt(squares) + 1e-6);
  const scale = minimum(limit / normInUnits, 1 / unit);
  return gradients.map((g) => mul(g * unit, scale));
}
