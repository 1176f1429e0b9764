import { type Int, type Tensor, cos, matmul, max, mean, sin, slice, sum, tanh, take } from "tensorc";

export function branched([x, w]: Tensor[]) {
  const y = sum(x) > 0 ? sin(x) * w : cos(x * w) + x;
  if (max(y) > 100) return sum(w);
  return sum(y * y);
}

export function branchesOfTwoSizes([x, w]: Tensor[]) {
  const y = sum(x) > 0 ? slice(x * w, [1, null]) : x;
  return sum(sin(y));
}

export function recurrent([h, w, xs]: Tensor[], steps: Int) {
  let state = h;
  let total = mean(h);
  for (let i = 0; i < steps; i++) {
    state = tanh(matmul(state, w) + slice(xs, i % xs.shape[0]));
    total += mean(state) * (i + 1);
  }
  return total + sum(state);
}

export function swapping([x]: Tensor[]) {
  let [a, b] = [x, x];
  for (let i = 0; i < 5; i++) [a, b] = [sin(b), a * b + x];
  return sum(a + 2 * b);
}

export function nested([x, w]: Tensor[]) {
  let y = x;
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j <= i; j++) y = sum(y) > 0 ? sin(y * w) : y + w;
    if (i === 5) break;
  }
  return sum(y);
}

export function untilSmall([x]: Tensor[]) {
  let y = x * x + 1;
  while (max(y) > 0.3) y = 0.8 * sin(y);
  return sum(y);
}

export function lookingUp([x]: Tensor[], ids: Tensor) {
  let y = x;
  for (let i = 0; i < 4; i++) y = sin(take(y, ids)) + x;
  return sum(y);
}
