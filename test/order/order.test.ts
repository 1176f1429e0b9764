import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly, sample } from "../support/tiers.js";
import { outcomes } from "./cases.js";

async function expectRight(one) {
  const { found, expected } = await outcomes(one);
  expect(found, JSON.stringify({ ...one, pool: undefined })).toEqual(expected);
}

describe("sort, argsort, median and topk agree with JavaScript's sort", () => {
  it.for(sample(["float32", "float64", "int32", "uint8", "int64"], 1))(
    "on %s, at the ends of its range",
    async (dtype) => {
      t.setDefaultDevice("js");
      for (const length of [0, 2, 3, 16, 17, 100]) await expectRight({ dtype, rows: null, length });
    },
  );

  it("for every k, on both sides of the switch from selecting to sorting", async () => {
    t.setDefaultDevice("js");
    for (const k of [0, 1, 2, 17, 256, 257, 300]) await expectRight({ dtype: "float32", rows: null, length: 300, k });
  });

  it.for(sample([0, 1], 1))("along axis %i on cpu", requires("llvm"), async (axis) => {
    t.setDefaultDevice("cpu");
    for (const length of [2, 33, 2049]) await expectRight({ dtype: "float32", rows: 19, length, axis });
  });

  it("on webgpu", { ...requires("webgpu"), ...fullTierOnly }, async () => {
    t.setDefaultDevice("webgpu");
    await expectRight({ dtype: "float32", rows: 3, length: 301, axis: 1, pool: [-2.5, 0, 1] });
  });
});

it("takes the least elements, flattens for a null axis, and keeps axes for a median", async () => {
  t.setDefaultDevice("js");
  const x = t.tensor([[4, NaN, 1], [1, 3, 2]]); // prettier-ignore
  expect(await t.topk(x, 2, { largest: false })[1].toArray()).toEqual([[2n, 0n], [0n, 2n]]); // prettier-ignore
  expect(await t.sort(x, { axis: null }).toArray()).toEqual([1, 1, 2, 3, 4, NaN]);
  expect(await t.median(x, { axis: 1, keepdims: true }).toArray()).toEqual([[NaN], [2]]);
});

it.for([
  [() => t.sort(t.ones([2], { dtype: "complex64" })), /sort does not work on complex64, which has no order/],
  [() => t.argsort(t.ones([2]), { axis: 1 }), /axis 1 is out of range/],
  [() => t.topk(t.ones([2]), 3), /topk cannot take 3 of 2 elements/],
  [() => t.topk(t.ones([2]), -1), /topk cannot take -1 of 2 elements/],
  [() => t.nonzero(t.ones([])), /at least one axis/],
])("refuses %s", ([call, message]) => {
  t.setDefaultDevice("js");
  expect(call).toThrow(message);
});

describe("on four ranks", { ...requires("openmpi"), ...fullTierOnly }, () => {
  const onFour = onRanks(4, new URL("order.ranks.ts", import.meta.url), { env: { TENSORC_TARGET: "js" } });

  it.for(["vectors", "matrices"])("orders %s along the split axis, though some ranks hold nothing", async (name) => {
    for (const { found, expected } of (await onFour(name)).flat()) expect(found).toEqual(expected);
  });

  it("finds the elements that are not 0 in row-major order", async () => {
    expect(await onFour("nonzero")).toEqual(Array(4).fill([0, [0n, 2n, 2n, 2n], [1n, 0n, 2n, 3n]]));
  });

  it("gathers nothing: a gather would send a rank's part three times", async () => {
    for (const { sort, sortOfEquals, median, topk } of await onFour("traffic")) {
      expect(Math.max(sort, sortOfEquals)).toBeLessThan(1.4);
      expect(median).toBeLessThan(0.01);
      expect(topk).toBeLessThan(0.2);
    }
  });
});
