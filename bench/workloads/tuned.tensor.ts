// Everyday programs, each written the obvious way. The compiler has been tuned for them.
import * as t from "tensorc";
import type { Int, Tensor } from "tensorc";

export function softmax(x: Tensor) {
  const e = t.exp(x - t.max(x, { axis: -1, keepdims: true }));
  return e / t.sum(e, { axis: -1, keepdims: true });
}

export function layerNorm(x: Tensor, gain: Tensor, bias: Tensor) {
  const centered = x - t.mean(x, { axis: -1, keepdims: true });
  return (centered / t.sqrt(t.mean(centered * centered, { axis: -1, keepdims: true }) + 1e-5)) * gain + bias;
}

export function attention(q: Tensor, k: Tensor, v: Tensor) {
  return t.matmul(softmax(t.matmul(q, t.transpose(k, [0, 2, 1])) / Math.sqrt(q.shape[2])), v);
}

export function jacobi(start: Tensor, steps: Int) {
  let u = start;
  for (let step = 0; step < steps; step++) {
    const vertical = t.slice(u, [null, -2], [1, -1]) + t.slice(u, [2, null], [1, -1]);
    const horizontal = t.slice(u, [1, -1], [null, -2]) + t.slice(u, [1, -1], [2, null]);
    u = t.pad((vertical + horizontal) * 0.25, [
      [1, 1],
      [1, 1],
    ]);
  }
  return u;
}

export function nBody(position: Tensor, mass: Tensor) {
  const offset = t.expandDims(position, { axis: 0 }) - t.expandDims(position, { axis: 1 });
  const squared = t.sum(offset * offset, { axis: 2 }) + 0.01;
  return t.sum(offset * t.expandDims(mass / (squared * t.sqrt(squared)), { axis: 2 }), { axis: 1 });
}

/** Abramowitz and Stegun's formula 26.2.17. */
function normalCdf(x: Tensor) {
  const k = 1 / (1 + 0.2316419 * t.abs(x));
  const series = k * (0.31938153 + k * (-0.356563782 + k * (1.781477937 + k * (-1.821255978 + k * 1.330274429))));
  const tail = 0.3989422804 * t.exp(-0.5 * x * x) * series;
  return t.where(x > 0, 1 - tail, tail);
}

export function blackScholes(spot: Tensor, strike: Tensor, years: Tensor) {
  const [rate, volatility] = [0.02, 0.3];
  const spread = volatility * t.sqrt(years);
  const d1 = (t.log(spot / strike) + (rate + 0.5 * volatility * volatility) * years) / spread;
  return spot * normalCdf(d1) - strike * t.exp(-rate * years) * normalCdf(d1 - spread);
}

export function covariance(x: Tensor) {
  const centered = x - t.mean(x, { axis: 0 });
  return t.matmul(t.transpose(centered), centered) / (x.shape[0] - 1);
}

/** The squared distances to the k nearest points. */
export function nearestNeighbours(queries: Tensor, points: Tensor, k: Int) {
  const distance = t.ein`[i,j] = sum(f) (${queries}[i,f] - ${points}[j,f]) ** 2`;
  return t.topk(distance, k, { axis: 1, largest: false })[0];
}

export function histogram(x: Tensor, bins: Int) {
  return t.scatterAdd(t.zeros([bins], { dtype: "int32" }), t.astype(x * bins, "int32"), 1);
}

export function logistic(x: Tensor, y: Tensor, steps: Int) {
  let w = t.zeros([x.shape[1]], { dtype: x.dtype });
  for (let step = 0; step < steps; step++) {
    const error = 1 / (1 + t.exp(-t.matmul(x, w))) - y;
    w -= t.matmul(error, x) / x.shape[0];
  }
  return w;
}

export const transposed = (x: Tensor) => t.transpose(x);
export const sumFirst = (x: Tensor) => t.sum(x, { axis: 0 });
export const sumMiddle = (x: Tensor) => t.sum(x, { axis: 1 });
export const sumLast = (x: Tensor) => t.sum(x, { axis: 2 });
export const batched = (a: Tensor, b: Tensor) => t.matmul(a, b);
export const tallThin = (a: Tensor, b: Tensor) => t.matmul(a, b);
