// Small whole numbers add up exactly in any order, so plain loops in JavaScript give the very same results.
import * as t from "tensorc";
import { describe, expect, it, onTestFinished } from "vitest";
import { examine } from "../../src/compiler/explain/index.js";
import { execute, scratchFolder } from "../support/command.js";
import { putGuards } from "../support/guard-pages.js";
import { cli } from "../../scripts/checkout.mjs";
import { requires } from "../support/requires.js";
import { byTier, sample } from "../support/tiers.js";
import { attention, attentionGradient, layers } from "./products.tensor.js";

function numbers(count, seed) {
  let state = seed * 7919 + 1;
  return Float32Array.from({ length: count }, () => ((state = (state * 48271) % 2147483647) % 7) - 3);
}

const filled = (shape, seed, device?) =>
  t.tensor(
    numbers(
      shape.reduce((a, b) => a * b),
      seed,
    ),
    { shape, device },
  );

/** The product of matrices whose elements the two functions give. */
function plainProduct([m, k, n], left, right) {
  const sums = new Float32Array(m * n);
  for (let i = 0; i < m; i++)
    for (let r = 0; r < k; r++) for (let j = 0; j < n; j++) sums[i * n + j] += left(i, r) * right(r, j);
  return sums;
}

const firstDifference = (found, expected, tolerance = 0) =>
  found.length !== expected.length ? "length" : expected.findIndex((x, at) => !(Math.abs(found[at] - x) <= tolerance));

// Each form, each edge of a tile, several passes, several blocks of rows and of columns, and nothing at all.
const SIZES = [
  ...[
    [1, 37, 70],
    [2, 5, 3],
    [8, 19, 131],
    [9, 33, 17],
    [3, 4100, 9],
    [61, 130, 4],
    [26, 7, 33],
    [50, 1100, 47],
  ],
  ...[
    [1030, 1030, 66],
    [30, 1030, 1100],
    [5, 0, 4],
    [0, 3, 4],
    [40, 0, 40],
  ],
];

describe.for(sample(["avx512", "avx2", "sse", "js"], 2))("a product with the tiles of %s", (variant) => {
  const device = variant === "js" ? "js" : "cpu";
  const needs = variant === "js" ? {} : requires("llvm");
  const guarded = () =>
    device === "cpu" && onTestFinished(putGuards("after", variant === "avx512" ? undefined : variant));

  it.for(["nn", "nt", "tn", "tt"])("is exact at every size, with its operands as %s", needs, (turned) => {
    guarded();
    const [isLeft, isRight] = [...turned].map((letter) => letter === "t");
    const f = t.jit((a, b) => t.add(t.matmul(isLeft ? t.transpose(a) : a, isRight ? t.transpose(b) : b), 1));
    for (const [m, k, n] of SIZES.filter(([m, k, n]) => m * k * n < byTier({ quick: 1e7, full: Infinity }))) {
      const [a, b] = [filled(isLeft ? [k, m] : [m, k], 1, device), filled(isRight ? [n, k] : [k, n], 2, device)];
      const [x, y] = [a.dataSync(), b.dataSync()];
      const expected = plainProduct(
        [m, k, n],
        (i, r) => x[isLeft ? r * m + i : i * k + r],
        (r, j) => y[isRight ? j * k + r : r * n + j],
      );
      expect(
        firstDifference(
          f(a, b).dataSync(),
          expected.map((sum) => sum + 1),
        ),
        `${m} × ${k} × ${n}`,
      ).toBe(-1);
    }
  });

  it("may have a term that reads an element for each output", needs, () => {
    guarded();
    const f = t.jit((p, q, w) => t.ein`[i,j] = sum(r) (${q}[r,j] - ${p}[i,j]) * ${w}[i,r]`);
    for (const [m, k, n] of [
      [3, 9, 3],
      [53, 1100, 70],
    ]) {
      const inputs = [
        [m, n],
        [k, n],
        [m, k],
      ].map((shape, seed) => filled(shape, seed, device));
      const [p, q, w] = inputs.map((x) => x.dataSync());
      const weightOf = (i) => w.subarray(i * k, i * k + k).reduce((a, b) => a + b);
      const product = plainProduct(
        [m, k, n],
        (i, r) => w[i * k + r],
        (r, j) => q[r * n + j],
      );
      const expected = product.map((sum, at) => sum - p[at] * weightOf(Math.floor(at / n)));
      expect(firstDifference(f(...inputs).dataSync(), expected)).toBe(-1);
    }
  });

  it.for([
    [3000, 130],
    [140, 260],
    [9, 5],
  ])("of a %j matrix with its own transpose is whole", needs, ([n, d]) => {
    guarded();
    const x = filled([n, d], 3, device);
    const data = x.dataSync();
    const expected = plainProduct(
      [d, n, d],
      (i, r) => data[r * d + i],
      (r, j) => data[r * d + j],
    );
    expect(
      firstDifference(
        t
          .jit((a) => t.matmul(t.transpose(a), a))(x)
          .dataSync(),
        expected,
      ),
    ).toBe(-1);
  });
});

/** Causal attention for each matrix of a batch, and the derivatives of its squares' sum, from the textbook's formulas. */
function plainAttention(inputs, [b, h, n, d]) {
  const [q, k, v] = inputs.map((x) => x.dataSync());
  const [out, dq, dk, dv] = [0, 1, 2, 3].map(() => new Float64Array(b * h * n * d));
  const dot = (x, i, y, j) => x.subarray(i * d, i * d + d).reduce((sum, one, f) => sum + one * y[j * d + f], 0);
  const addRow = (to, i, factor, from, j) => {
    for (let f = 0; f < d; f++) to[i * d + f] += factor * from[j * d + f];
  };
  for (let i = 0; i < b * h * n; i++) {
    const first = i - (i % n);
    const powers = Float64Array.from({ length: i - first + 1 }, (_, j) => Math.exp(dot(q, i, k, first + j)));
    const total = powers.reduce((sum, power) => sum + power);
    powers.forEach((power, j) => addRow(out, i, power / total, v, first + j));
    const level = dot(out, i, out, i);
    powers.forEach((power, j) => {
      const slope = ((2 * power) / total) * (dot(out, i, v, first + j) - level);
      addRow(dq, i, slope, k, first + j);
      addRow(dk, first + j, slope, q, i);
      addRow(dv, first + j, (2 * power) / total, out, i);
    });
  }
  return [out, dq, dk, dv];
}

describe("attention", () => {
  it.for([[[2, 3, 5, 4]], [[1, 1, 203, 17]], [[7, 5, 30, 8]], [[1, 2, 1500, 4]]])(
    "and its gradient are right for %j",
    ([shape]) => {
      const inputs = [1, 2, 3].map((seed) => t.div(filled(shape, seed), 4));
      const found = [attention(...inputs), ...attentionGradient(...inputs)];
      plainAttention(inputs, shape).forEach((expected, at) => {
        const largest = expected.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
        expect(firstDifference(found[at].dataSync(), expected, 1e-5 * largest), `result ${at}`).toBe(-1);
      });
    },
  );

  it("has a gradient whose memory grows with the length, and not with its square", () => {
    const peakAt = (n) =>
      examine({ attentionGradient }, { ranks: 1, dims: { b: 1, h: 4, n, d: 64 } }).report.functions[0].peakMemory.bytes;
    expect(peakAt(16384) / peakAt(8192)).toBeLessThan(2.1);
    expect(peakAt(8192)).toBeLessThan(4 * 8192 ** 2);
  });

  it("has the same bits on any number of threads", requires("llvm", "openmp"), async () => {
    const cwd = scratchFolder({
      "main.mjs": `import { createHash } from "node:crypto";
        import { matmul, random } from "tensorc";
        import { attentionGradient } from "${new URL("products.tensor.ts", import.meta.url)}";
        random.seed(1);
        const results = attentionGradient(...[1, 2, 3].map(() => random.randn(2, 3, 300, 16)));
        for (const rows of [1, 5, 700]) results.push(matmul(random.randn(rows, 1300), random.randn(1300, 500)));
        console.log(results.reduce((hash, x) => hash.update(x.dataSync()), createHash("sha1")).digest("hex"));`,
    });
    const printed = [];
    for (const threads of ["1", "2", "7"])
      printed.push((await execute(process.execPath, [cli, "run", "main.mjs", "--threads", threads], { cwd })).stdout);
    expect(printed).toEqual(new Array(3).fill(expect.stringMatching(/^\w{40}\n$/)));
    expect(new Set(printed).size).toBe(1);
  });
});

describe("layers that are alike", () => {
  it("share their kernels, each with its own tensors and sizes, whichever sizes come first", () => {
    const compiled = () => t.world.stats().kernelsCompiled;
    const check = (rows, widths) => {
      const weights = widths.slice(1).map((width, at) => filled([widths[at], width], at));
      const x = filled([rows, widths[0]], 9);
      const expected = weights.reduce((before, weight, at) => {
        const [[k, n], w] = [weight.shape, weight.dataSync()];
        const sums = plainProduct(
          [rows, k, n],
          (i, r) => before[i * widths[at] + r],
          (r, j) => w[r * n + j],
        );
        return sums.map((sum) => Math.max(sum, -3) % 5);
      }, x.dataSync());
      expect(firstDifference(layers(x, weights).dataSync(), expected)).toBe(-1);
    };
    const [large, small] = [
      [300, 310, 290, 320, 280],
      [3, 9, 4, 70, 2],
    ];
    check(3, large);
    check(40, small);
    const before = compiled();
    check(50, large.toReversed());
    check(2, small.toReversed());
    expect(compiled()).toBe(before);
  });
});
