// Loops for the tests of tapes. Each takes a list of float64 tensors, and gives one number.
import {
  type CsrMatrix,
  type Int,
  type Tensor,
  argmax,
  concat,
  copy,
  cos,
  matmul,
  max,
  nn,
  perShard,
  reshape,
  scatterAdd,
  sin,
  sqrt,
  sum,
  take,
  tanh,
  tensor,
  zerosLike,
} from "tensorc";

export function elements([x]: Tensor[]) {
  let total = x[0] * 0;
  for (let i = 0; i < x.shape[0]; i++) total = total + x[i] * x[i];
  return total;
}

export function filling([xs, w, b]: Tensor[]) {
  const states = zerosLike(xs);
  let h = zerosLike(xs[0]);
  for (let t = 0; t < xs.shape[0]; t++) {
    h = tanh(xs[t] + matmul(h, w) + b);
    states[t] = h;
  }
  return sum(sin(states));
}

export function gated([xs, w, u]: Tensor[]) {
  const n = xs.shape[1];
  let h = xs[0];
  for (let t = xs.shape[0] - 1; t >= 1; t -= 2) {
    const gates = matmul(w, h) + matmul(xs[t], u.T);
    const keep = nn.sigmoid(gates[`:${n}`]);
    h = keep * h + (1 - keep) * tanh(gates[`${n}:${2 * n}`] * gates[`${2 * n}:`]);
  }
  return sum(h * h);
}

export function cholesky([x]: Tensor[]) {
  const a = matmul(x, x.T);
  const n = a.shape[0];
  for (let i = 0; i < n; i++) a[i][i] += 2;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) a[i][j] = (a[i][j] - sum(a[`${i}, :${j}`] * a[`${j}, :${j}`])) / a[j][j];
    a[i][i] = Math.sqrt(a[i][i] - sum(a[`${i}, :${i}`] ** 2));
  }
  return sum(sin(a));
}

export function relaxing([x, f]: Tensor[], sweeps: Int) {
  const u = copy(x);
  for (let t = 0; t < sweeps; t++) {
    for (let i = 1; i < u.shape[0] - 1; i++) {
      for (let j = 1; j < u.shape[1] - 1; j++) u[i][j] = sin(u[i - 1][j] * u[i][j + 1]) + f[i][j] * u[i][j];
    }
  }
  return sum(u * u);
}

export function growingSlices([x]: Tensor[]) {
  const y = copy(x);
  for (let i = 1; i < y.shape[0]; i++) {
    const head = tanh(y[`:${i}`] * y[i]);
    y[`1:${i + 1}`] = head * cos(head);
  }
  return sum(y * x);
}

export function pivoting([x]: Tensor[]) {
  const a = copy(x);
  for (let k = 0; k < a.shape[0]; k++) {
    const p = argmax(a[`${k}:, ${k}`]) + k;
    const row = a[k];
    if (p !== k) {
      a[k] = a[p];
      a[p] = row * row;
    } else if (k % 2 === 0) {
      for (let j = 0; j <= k; j++) a[k][j] = sin(a[k][j] * row[0]);
    }
  }
  return sum(sin(a) * x);
}

export function readingOldVersions([x]: Tensor[]) {
  const y = copy(x);
  let total = sum(x);
  for (let i = 0; i < y.shape[0]; i++) {
    const before = copy(y);
    y[i] = y[i] * y[i - 1];
    total = total + sum(before * y);
  }
  return total;
}

export function repeatedIndices([x]: Tensor[]) {
  const ids = tensor([2n, 0n, 2n]);
  const y = copy(x);
  for (let i = 0; i < 3; i++) {
    y[ids] = sin(y[":3"]) * y[ids];
    y["..."] = scatterAdd(y, ids, y[i] * y["1:4"]);
    y[y > 0.9] = 0.5;
  }
  return sum(y * x);
}

export function breaking([x]: Tensor[]) {
  let y = x * x + 1;
  let rate = 0.9;
  for (let i = 0; i < 1000; i++) {
    if (i % 3 === 1) continue;
    y = rate * sin(y) + 0.01 * x[i % x.shape[0]];
    rate *= 0.95;
    if (max(y) < 0.3) break;
  }
  return sum(y);
}

export function innerWhile([x]: Tensor[]) {
  const y = x * x + 1;
  for (let i = 0; i < y.shape[0]; i++) {
    let part = y[`:${i + 1}`] + 1;
    while (max(part) > 0.6) part = 0.8 * sin(part) + 0.01 * x[i];
    y[i] = sum(part * part);
  }
  return sum(y);
}

export function sizesFromData([x]: Tensor[]) {
  let y = x;
  for (let i = 0; i < 4; i++) {
    const picked = sum(y) > 0 ? concat([y[y > 0], x]) : y["1:"];
    y = sin(y + sum(tanh(picked) * picked));
  }
  return sum(y);
}

/** Its residual ends as 0, where the square root has no derivative. Only the condition uses it. */
export function settling([x]: Tensor[]) {
  let y = x;
  let residual = sum(x * x) + 1;
  while (residual > 0) {
    const next = sin(x);
    residual = sqrt(sum((next - y) ** 2));
    y = next;
  }
  return sum(y * y);
}

export function diffusing([x, w]: Tensor[], steps: Int) {
  const u = copy(x);
  for (let t = 0; t < steps; t++) u["1:-1"] = tanh(matmul(u[":-2"] * u["2:"], w)) + u[0];
  return sum(u * u);
}

export function propagating([x, w]: Tensor[], edges: CsrMatrix) {
  let h = x;
  for (let i = 0; i < 6; i++) h = tanh(matmul(matmul(edges, h), w)) + x;
  return sum(h * h);
}

export function shardsInLoop([x, w]: Tensor[]) {
  let y = w;
  for (let i = 0; i < 3; i++) {
    const factor = y;
    const parts = perShard((part: Tensor) => {
      let z = part;
      for (let j = 0; j <= i; j++) z = sin(z * factor);
      return sum(z, { axis: 0 });
    })(x);
    y = cos(sum(parts, { axis: 0 }));
  }
  return sum(y);
}

export function loopInShards([x, w]: Tensor[]) {
  const parts = perShard((part: Tensor) => {
    let z = part;
    for (let j = 0; j < 3; j++) z = sin(z * w);
    return sum(z, { axis: 0 });
  })(x);
  return sum(parts);
}

export function rearranged([x]: Tensor[]) {
  const y = copy(x);
  let total = x[0][0];
  for (let i = 1; i < x.shape[0]; i++) {
    y[i] = sin(y.T[`:, ${i - 1}`] * (2 * x)[i]);
    total = total + reshape(x, [x.size])[i] * sum(take(x.T, tensor([1n, 0n]), { axis: 1 }));
  }
  return total + sum(y * y);
}
