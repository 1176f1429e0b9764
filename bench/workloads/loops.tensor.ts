// Programs that assign in loops, each written the obvious way from its definition. loop_peers/ has them for the peers.
import * as t from "tensorc";
import type { Int, Tensor } from "tensorc";

type Vector = Tensor<"float64", [number]>;
type Matrix = Tensor<"float64", [number, number]>;
type Square = Tensor<"float64", ["n", "n"]>;
type Integers = Tensor<"int32", [number]>;
type Bytes = Tensor<"uint8", [number]>;

const float64 = { dtype: "float64" } as const;
const int32 = { dtype: "int32" } as const;

/** Without pivoting. L, less its unit diagonal, and U take the matrix's place. */
export function lu(a: Square) {
  for (let k = 0; k < a.shape[0]; k++) {
    a[`${k + 1}:, ${k}`] /= a[k][k];
    a[`${k + 1}:, ${k + 1}:`] -= a[`${k + 1}:, ${k}, None`] * a[`${k}, ${k + 1}:`];
  }
  return a;
}

/** Solves a x = b by row operations, with partial pivoting. */
export function gaussianElimination(a: Square, b: Tensor<"float64", ["n"]>) {
  const n = a.shape[0];
  for (let k = 0; k < n; k++) {
    const pivot = k + t.argmax(t.abs(a[`${k}:, ${k}`]));
    [a[k], a[pivot]] = [a[pivot], a[k]];
    [b[k], b[pivot]] = [b[pivot], b[k]];
    for (let i = k + 1; i < n; i++) {
      const factor = a[i][k] / a[k][k];
      a[`${i}, ${k}:`] -= factor * a[`${k}, ${k}:`];
      b[i] -= factor * b[k];
    }
  }
  for (let i = n - 1; i >= 0; i--) b[i] = (b[i] - t.matmul(a[`${i}, ${i + 1}:`], b[`${i + 1}:`])) / a[i][i];
  return b;
}

export function cholesky(a: Square) {
  for (let i = 0; i < a.shape[0]; i++) {
    for (let j = 0; j < i; j++) a[i][j] = (a[i][j] - t.matmul(a[`${i}, :${j}`], a[`${j}, :${j}`])) / a[j][j];
    a[i][i] = t.sqrt(a[i][i] - t.matmul(a[`${i}, :${i}`], a[`${i}, :${i}`]));
  }
  return a;
}

export function triangularSolve(lower: Square, b: Tensor<"float64", ["n"]>) {
  const x = t.zerosLike(b);
  for (let i = 0; i < b.shape[0]; i++) x[i] = (b[i] - t.matmul(lower[`${i}, :${i}`], x[`:${i}`])) / lower[i][i];
  return x;
}

/** The modified process. Q takes the matrix's place. */
export function gramSchmidt(a: Matrix) {
  const n = a.shape[1];
  const r = t.zeros([n, n], float64);
  for (let k = 0; k < n; k++) {
    r[k][k] = t.sqrt(t.sum(a[`:, ${k}`] ** 2));
    a[`:, ${k}`] /= r[k][k];
    for (let j = k + 1; j < n; j++) {
      r[k][j] = t.sum(a[`:, ${k}`] * a[`:, ${j}`]);
      a[`:, ${j}`] -= r[k][j] * a[`:, ${k}`];
    }
  }
  return { q: a, r };
}

/** The coefficients of the linear predictor that has the autocorrelation `r`. */
export function levinsonDurbin(r: Vector) {
  const order = r.shape[0] - 1;
  const a = t.zeros([order], float64);
  let error = r[0];
  for (let k = 0; k < order; k++) {
    const reflection = (r[k + 1] - t.sum(a[`:${k}`] * r[`${k}:0:-1`])) / error;
    a[`:${k}`] -= reflection * a[`:${k}`]["::-1"];
    a[k] = reflection;
    error *= 1 - reflection * reflection;
  }
  return a;
}

/** Adds a aᵀ to the lower triangle of `c`. */
export function rankUpdate(c: Square, a: Tensor<"float64", ["n", "k"]>) {
  for (let i = 0; i < c.shape[0]; i++) c[`${i}, :${i + 1}`] += t.matmul(a[`:${i + 1}`], a[i]);
  return c;
}

/** Multiplies `b` by an upper triangle, from the left. */
export function triangularProduct(upper: Square, b: Tensor<"float64", ["n", "m"]>) {
  const n = upper.shape[0];
  for (let i = 0; i < n; i++) {
    b[i] *= upper[i][i];
    for (let k = i + 1; k < n; k++) b[i] += upper[i][k] * b[k];
  }
  return b;
}

/** Solves a tridiagonal system, of which `x` is the right side at first. */
export function thomas(below: Vector, diagonal: Vector, above: Vector, x: Vector) {
  const n = x.shape[0];
  for (let i = 1; i < n; i++) {
    const factor = below[i] / diagonal[i - 1];
    diagonal[i] -= factor * above[i - 1];
    x[i] -= factor * x[i - 1];
  }
  x[-1] /= diagonal[-1];
  for (let i = n - 2; i >= 0; i--) x[i] = (x[i] - above[i] * x[i + 1]) / diagonal[i];
  return x;
}

export function csrTimesVector(indptr: Integers, indices: Integers, data: Vector, x: Vector) {
  const rows = indptr.shape[0] - 1;
  const y = t.zeros([rows], float64);
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let at = indptr[i]; at < indptr[i + 1]; at++) total += data[at] * x[indices[at]];
    y[i] = total;
  }
  return y;
}

export function jacobi1d(u: Vector, steps: Int) {
  for (let step = 0; step < steps; step++) u["1:-1"] = (u[":-2"] + u["1:-1"] + u["2:"]) / 3;
  return u;
}

export function jacobi2d(u: Matrix, steps: Int) {
  const [height, width] = u.shape;
  const next = t.copy(u);
  for (let step = 0; step < steps; step++) {
    for (let i = 1; i < height - 1; i++) {
      for (let j = 1; j < width - 1; j++) next[i][j] = 0.25 * (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1]);
    }
    u["..."] = next;
  }
  return u;
}

export function gaussSeidel(u: Matrix, sweeps: Int) {
  const [height, width] = u.shape;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (let i = 1; i < height - 1; i++) {
      for (let j = 1; j < width - 1; j++) u[i][j] = 0.25 * (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1]);
    }
  }
  return u;
}

export function heat3d(u: Tensor<"float64", [number, number, number]>, steps: Int) {
  for (let step = 0; step < steps; step++) {
    u["1:-1, 1:-1, 1:-1"] +=
      0.1 *
      (u[":-2, 1:-1, 1:-1"] +
        u["2:, 1:-1, 1:-1"] +
        u["1:-1, :-2, 1:-1"] +
        u["1:-1, 2:, 1:-1"] +
        u["1:-1, 1:-1, :-2"] +
        u["1:-1, 1:-1, 2:"] -
        6 * u["1:-1, 1:-1, 1:-1"]);
  }
  return u;
}

/** Peaceman and Rachford's steps of the heat equation, with edges of zero. Each half solves all its lines at once. */
export function adi(u: Square, steps: Int) {
  const n = u.shape[0];
  const r = 0.4;
  const gain = t.zeros([n], float64);
  for (let i = 1; i < n - 1; i++) gain[i] = r / (1 + 2 * r - r * gain[i - 1]);
  const d = t.zerosLike(u);
  for (let step = 0; step < steps; step++) {
    d["1:-1, 1:-1"] = r * u["1:-1, :-2"] + (1 - 2 * r) * u["1:-1, 1:-1"] + r * u["1:-1, 2:"];
    for (let i = 1; i < n - 1; i++) d[i] = (d[i] / r + d[i - 1]) * gain[i];
    for (let i = n - 2; i > 0; i--) u[i] = d[i] + gain[i] * u[i + 1];

    d["1:-1, 1:-1"] = r * u[":-2, 1:-1"] + (1 - 2 * r) * u["1:-1, 1:-1"] + r * u["2:, 1:-1"];
    for (let j = 1; j < n - 1; j++) d[`:, ${j}`] = (d[`:, ${j}`] / r + d[`:, ${j - 1}`]) * gain[j];
    for (let j = n - 2; j > 0; j--) u[`:, ${j}`] = d[`:, ${j}`] + gain[j] * u[`:, ${j + 1}`];
  }
  return u;
}

/** Yee's scheme for a transverse magnetic wave in a metal box, with a source in the middle. */
export function fdtd(ez: Matrix, hx: Matrix, hy: Matrix, source: Vector) {
  const row = Math.floor(ez.shape[0] / 2);
  const column = Math.floor(ez.shape[1] / 2);
  for (let step = 0; step < source.shape[0]; step++) {
    hx["..."] -= 0.5 * (ez[":, 1:"] - ez[":, :-1"]);
    hy["..."] += 0.5 * (ez["1:"] - ez[":-1"]);
    ez["1:-1, 1:-1"] += 0.5 * (hy["1:, 1:-1"] - hy[":-1, 1:-1"] - (hx["1:-1, 1:"] - hx["1:-1, :-1"]));
    ez[row][column] += source[step];
  }
  return { ez, hx, hy };
}

export function nBody(position: Matrix, velocity: Matrix, mass: Vector, steps: Int) {
  const n = mass.shape[0];
  const dt = 0.001;
  for (let step = 0; step < steps; step++) {
    for (let i = 0; i < n; i++) {
      let [ax, ay, az] = [0, 0, 0];
      for (let j = 0; j < n; j++) {
        const dx = position[j][0] - position[i][0];
        const dy = position[j][1] - position[i][1];
        const dz = position[j][2] - position[i][2];
        const squared = dx * dx + dy * dy + dz * dz + 0.01;
        const pull = mass[j] / (squared * Math.sqrt(squared));
        ax += pull * dx;
        ay += pull * dy;
        az += pull * dz;
      }
      velocity[i][0] += dt * ax;
      velocity[i][1] += dt * ay;
      velocity[i][2] += dt * az;
    }
    position["..."] += dt * velocity;
  }
  return { position, velocity };
}

/** Smooths exponentially, in each of the four directions. */
export function recursiveFilter(image: Matrix) {
  const [height, width] = image.shape;
  const decay = 0.75;
  for (let i = 0; i < height; i++) {
    for (let j = 1; j < width; j++) image[i][j] = (1 - decay) * image[i][j] + decay * image[i][j - 1];
    for (let j = width - 2; j >= 0; j--) image[i][j] = (1 - decay) * image[i][j] + decay * image[i][j + 1];
  }
  for (let i = 1; i < height; i++) image[i] = (1 - decay) * image[i] + decay * image[i - 1];
  for (let i = height - 2; i >= 0; i--) image[i] = (1 - decay) * image[i] + decay * image[i + 1];
  return image;
}

export function windowConvolution(image: Matrix, weights: Matrix) {
  const [rows, columns] = weights.shape;
  const result = t.zeros([image.shape[0] - rows + 1, image.shape[1] - columns + 1], float64);
  for (let i = 0; i < result.shape[0]; i++) {
    for (let j = 0; j < result.shape[1]; j++) {
      result[i][j] = t.sum(image[`${i}:${i + rows}, ${j}:${j + columns}`] * weights);
    }
  }
  return result;
}

export function floydWarshall(distance: Tensor<"int32", ["n", "n"]>) {
  for (let k = 0; k < distance.shape[0]; k++) {
    distance["..."] = t.minimum(distance, distance[`:, ${k}, None`] + distance[k]);
  }
  return distance;
}

/** The most pairs that each stretch of an RNA can form. Two bases pair if their codes add up to 3. */
export function nussinov(bases: Integers) {
  const n = bases.shape[0];
  const pairs = t.zeros([n, n], int32);
  for (let i = n - 2; i >= 0; i--) {
    for (let j = i + 1; j < n; j++) {
      let best = pairs[i + 1][j - 1];
      if (bases[i] + bases[j] === 3) best += 1;
      for (let k = i; k < j; k++) best = t.maximum(best, pairs[i][k] + pairs[k + 1][j]);
      pairs[i][j] = best;
    }
  }
  return pairs;
}

export function editDistance(a: Bytes, b: Bytes) {
  const [m, n] = [a.shape[0], b.shape[0]];
  const cost = t.zeros([m + 1, n + 1], int32);
  cost[":, 0"] = t.arange(m + 1);
  cost[0] = t.arange(n + 1);
  for (let i = 1; i <= m; i++) {
    for (let j = 1; j <= n; j++) {
      const change = a[i - 1] === b[j - 1] ? 0 : 1;
      cost[i][j] = Math.min(cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + change);
    }
  }
  return cost[-1];
}

/** The best value for each capacity up to the given one, when each item may be taken once. */
export function knapsack(weights: Integers, values: Vector, capacity: Int) {
  const best = t.zeros([capacity + 1], float64);
  for (let item = 0; item < weights.shape[0]; item++) {
    const weight = weights[item];
    best[`${weight}:`] = t.maximum(best[`${weight}:`], best[`:${-weight}`] + values[item]);
  }
  return best;
}

/** The likeliest states of a hidden Markov model, from logarithms of its probabilities. */
export function viterbi(transition: Square, emission: Tensor<"float64", ["n", "symbols"]>, observed: Integers) {
  const length = observed.shape[0];
  const states = transition.shape[0];
  const score = t.zeros([length, states], float64);
  const previous = t.zeros([length, states], int32);
  score[0] = emission[`:, ${observed[0]}`];
  for (let step = 1; step < length; step++) {
    for (let state = 0; state < states; state++) {
      const candidates = score[step - 1] + transition[`:, ${state}`];
      const best = t.argmax(candidates);
      previous[step][state] = best;
      score[step][state] = candidates[best] + emission[state][observed[step]];
    }
  }
  const path = t.zeros([length], int32);
  path[-1] = t.argmax(score[-1]);
  for (let step = length - 1; step > 0; step--) path[step - 1] = previous[step][path[step]];
  return path;
}

export function mandelbrot(real: Vector, imaginary: Vector, limit: Int) {
  const counts = t.zeros([imaginary.shape[0], real.shape[0]], int32);
  for (let i = 0; i < imaginary.shape[0]; i++) {
    for (let j = 0; j < real.shape[0]; j++) {
      let [x, y, count] = [0, 0, 0];
      while (count < limit && x * x + y * y <= 4) {
        [x, y] = [x * x - y * y + real[j], 2 * x * y + imaginary[i]];
        count++;
      }
      counts[i][j] = count;
    }
  }
  return counts;
}

export function crc32(bytes: Bytes) {
  let crc = t.full([], 0xffffffff, { dtype: "int64" });
  for (let i = 0; i < bytes.shape[0]; i++) {
    crc ^= bytes[i];
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xedb88320 : crc >> 1;
  }
  return crc ^ 0xffffffff;
}

/** Of values from 0 up to 1. */
export function histogram(x: Vector, bins: Int) {
  const counts = t.zeros([bins], int32);
  for (let i = 0; i < x.shape[0]; i++) counts[Math.floor(x[i] * bins)]++;
  return counts;
}

export function insertionSort(x: Vector) {
  for (let i = 1; i < x.shape[0]; i++) {
    const value = x[i];
    let j = i;
    while (j > 0 && x[j - 1] > value) {
      x[j] = x[j - 1];
      j--;
    }
    x[j] = value;
  }
  return x;
}
