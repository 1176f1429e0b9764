// A float32 total stops growing at 2²⁴, and drifts long before. The expected values are plain arithmetic.
import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import { load } from "../language/load.js";
import { byTier } from "../support/tiers.js";
import { targets, targetsWithDoubles } from "./targets.js";

const STEP = Math.fround(0.001);

async function worstError(sums, expected: (at: number) => number) {
  const data = await sums.data();
  return data.reduce((worst, sum, at) => Math.max(worst, Math.abs(sum / expected(at) - 1)), 0);
}

describe.for(targets)("long float32 sums on %s", (device) => {
  const n = device === "cuda" ? 200_000 : byTier({ quick: 1_000_000, full: 4_000_000 });
  // On a GPU, updates are atomic additions in float32, some thousands into each copy of the target.
  const scatterBound = device === "cpu" || device === "js" ? 1e-6 : 1e-4;

  it.for([
    [[n], 0],
    [[2, n], 1],
    [[n, 2], 0],
    [[2, n / 2, 3], 1],
    [[n / 100, 70], 0],
  ] as const)("cumsum of %j along %d", async ([shape, axis]) => {
    const inner = shape.slice(axis + 1).reduce((a, b) => a * b, 1);
    const sums = t.cumsum(t.full(shape, STEP, { device }), { axis });
    expect(await worstError(sums, (at) => STEP * ((Math.floor(at / inner) % shape[axis]) + 1))).toBeLessThan(1e-6);
  });

  it("cumsum in a loop", async () => {
    const { f } = load(`export function f(x: Tensor<"float32", ["turns", "n", 2]>) {
      for (let i = 0; i < x.shape[0]; i++) x[i] = cumsum(x[i], { axis: 0 });
    }`);
    const x = t.full([16, 10_000, 2], STEP, { device });
    f(x);
    expect(await worstError(x, (at) => STEP * (((at >> 1) % 10_000) + 1))).toBeLessThan(1e-6);
  });

  it.for([[[n], 0] as const, [[n, 2], 0] as const, [[2, n], 1] as const])(
    "sum of %j along %d",
    async ([shape, axis]) => {
      expect(await worstError(t.sum(t.full(shape, STEP, { device }), { axis }), () => n * STEP)).toBeLessThan(2e-6);
    },
  );

  it("scatterAdd of many rows into one", async () => {
    const rows = t.zeros([n], { dtype: "int32", device });
    const sums = t.scatterAdd(t.zeros([1, 2], { device }), rows, t.full([n, 2], STEP, { device }));
    expect(await worstError(sums, () => n * STEP)).toBeLessThan(scatterBound);
  });

  it("the centre of a cluster", async () => {
    const model = new t.cluster.KMeans({ nClusters: 1, init: t.zeros([1, 1], { device }), maxIter: 1 });
    await model.fit(t.full([n, 1], 0.1, { device }));
    expect(await worstError(model.clusterCenters, () => Math.fround(0.1))).toBeLessThan(scatterBound);
  });
});

// `webgpu` does not promise them.
it.for(targetsWithDoubles)("cumsum keeps infinities on %s", async (device) => {
  const column = [1, Infinity, 2, 3, -Infinity, 4];
  const expected = [1, Infinity, Infinity, Infinity, NaN, NaN];
  expect(await t.cumsum(t.tensor(column, { device })).toArray()).toEqual(expected);
  const both = t.tensor(
    column.map((x) => [x, x]),
    { device },
  );
  expect(await t.cumsum(both, { axis: 0 }).toArray()).toEqual(expected.map((x) => [x, x]));
});
