// The expected gradients are PyTorch's.
import * as t from "tensorc";
import { expect, it } from "vitest";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";

t.setDefaultDevice("js");
const gradientOf = (fn, data) =>
  t
    .grad((x) => t.sum(fn(x)))(t.tensor(data, { dtype: "float64" }))
    .dataSync();
const closely = (values) => values.map((value) => expect.closeTo(value, 14));
const points = [
  [0, 0],
  [3, 4],
];

it("takes a distance of 0 as level", () => {
  expect([...gradientOf(t.spatial.cdist, points)]).toEqual(closely([-1.2, -1.6, 1.2, 1.6]));
  expect([...gradientOf((x) => t.hypot(x.slice(null, 0), x.slice(null, 1)), points)]).toEqual(
    closely([0, 0, 0.6, 0.8]),
  );
});

it("takes the deviation of a constant column as level", () => {
  expect([
    ...gradientOf(
      (x) => t.std(x, { axis: 0 }),
      [
        [5, 1],
        [5, 3],
      ],
    ),
  ]).toEqual(closely([0, -0.5, 0, 0.5]));
});

it("has a finite second derivative there", () => {
  // Twice the first row of (I - u uᵀ) / 5, for the unit vector u between the points.
  const slope = (x) =>
    t
      .grad((y) => t.sum(t.spatial.cdist(y)))(x)
      .slice(1, 0);
  expect([...gradientOf(slope, points)]).toEqual(closely([-0.256, 0.192, 0.256, -0.192]));
});

it("keeps the infinite slope of a plain root", () => {
  expect([...gradientOf(t.sqrt, [0])]).toEqual([Infinity]);
});

it.for([2, 3])(
  "differentiates a sort twice on %i ranks",
  { ...requires("openmpi"), ...fullTierOnly },
  async (ranks) => {
    const run = onRanks(ranks, new URL("sort.ranks.ts", import.meta.url), { env: { TENSORC_TARGET: "js" } });
    expect(await run("ofSquares")).toEqual(Array(ranks).fill([2, 2, 2]));
    // 6 x times its place in the order.
    expect(await run("ofWeightedCubes")).toEqual(Array(ranks).fill([5 * 54, 6, 3 * 24, 2 * 12, 4 * 42]));
  },
);
