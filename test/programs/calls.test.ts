import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import { chain } from "../../bench/workloads/chain.tensor.js";
import { kmeans } from "../../examples/kmeans.tensor.js";

function during(action) {
  const before = t.world.stats();
  action();
  return Object.fromEntries(Object.entries(t.world.stats()).map(([key, value]) => [key, value - before[key]]));
}

describe("a compiled function", () => {
  it("runs an elementwise chain as one kernel, and compiles nothing for a new size", () => {
    chain(t.ones([5]), t.ones([5]));
    const [a, b] = [t.ones([1001]), t.ones([1001])];
    expect(during(() => chain(a, b))).toMatchObject({ kernelsLaunched: 1, kernelsCompiled: 0 });
  });

  it("checks a call that is much like the one before", () => {
    const x = t.ones([5]);
    for (let call = 0; call < 3; call++) chain(x, x);
    expect(() => chain(x, t.ones([6]))).toThrow(/must have shape/);
    expect(() => chain(x, t.ones([5], { dtype: "float64" }))).toThrow(/must be float32/);
    const whole = t.arange(3);
    expect([2, 2, 0.5, 2].map((factor) => t.mul(whole, factor).dtype)).toEqual(["int32", "int32", "float32", "int32"]);
    expect([2, 2, 5, 3].map((power) => t.pow(t.full([], 2), power).itemSync())).toEqual([4, 4, 32, 8]);
  });

  it("has one copy of kernels that are alike, and keeps apart those that only look so", () => {
    const outer = (a, b) => t.cumsum(t.sub(t.expandDims(a, { axis: 1 }), b), { axis: 1 });
    const [x, y] = [t.tensor([1, 2]), t.tensor([10, 30])];
    let found;
    const twice = t.jit((a, b) => [outer(a, b), outer(b, a)]);
    const counts = during(() => (found = twice(x, y)));
    expect(counts).toMatchObject({ kernelsLaunched: 2, kernelsCompiled: 1 });
    expect(found.map((z) => z.dataSync().join())).toEqual(["-9,-38,-8,-36", "9,17,29,57"]);

    const scans = t.jit((a, b) => [t.cumsum(t.mul(a, 0)), t.cumsum(t.mul(b, 3)), t.cumprod(t.mul(b, 3))]);
    expect(scans(x, y).map((z) => z.dataSync().join())).toEqual(["0,0", "30,120", "30,2700"]);
  });

  it.each([
    ["int8", [1, -128]],
    ["int32", [-(2 ** 31), 2]],
    ["int32", [-4, 2 ** 31 - 1]],
    ["int32", [-3, 2, 3]],
    ["int32", [-3, 2, -4]],
    ["uint32", [0, 2 ** 32 - 1]],
    ["int64", [0n, -(2n ** 63n)]],
  ])("names the index of %s %s that lies farthest out of range", (dtype, ids) => {
    const [farthest] = ids.toSorted((a, b) => Math.abs(Number(b) + 0.5) - Math.abs(Number(a) + 0.5));
    const take = () => t.take(t.ones([3]), t.tensor(ids, { dtype })).dataSync();
    expect(take).toThrow(`index ${farthest} is out of range for an axis of size 3`);
  });

  it("takes no rows of an empty table, but refuses row 0", () => {
    const take = (count) => t.take(t.ones([0]), t.zeros([count], { dtype: "int32" })).dataSync();
    expect(take(0)).toHaveLength(0);
    expect(() => take(1)).toThrow("index 0 is out of range");
  });

  it.each([
    [() => kmeans(t.ones([4, 2]), t.ones([2, 3]), 1), /start must have shape \[k, d\], where d is 2 as in points/],
    [() => kmeans(t.ones([4, 2], { dtype: "int32" }), t.ones([2, 2]), 1), /points must be float32, but it is int32/],
    [() => kmeans(t.ones([4, 2]), t.ones([2, 2]), 1.5), /maxSteps must be a whole number, but it is 1.5/],
    [() => kmeans([[1, 2]], t.ones([2, 2]), 1), /points must be a tensor/],
  ])("refuses arguments that break its signature, by name", (call, message) => {
    expect(call).toThrow(message);
  });

  it("refuses a tensor that is too big for memory", () => {
    expect(() => t.zeros([2 ** 25, 2 ** 25])).toThrow(/too big for memory/);
    expect(() => t.zeros([2 ** 50, 2 ** 50, 2 ** 50])).toThrow(/too big for memory/);
  });

  it("throws on an index out of range, and reads nothing there", () => {
    expect(() => t.take(t.ones([3]), t.tensor([2n ** 40n])).dataSync()).toThrow(/index 1099511627776 is out of range/);
  });

  it("keeps hostile names out of its code", () => {
    const key = '*/ "); process.exit(1); //\n';
    const fn = Object.defineProperty((x) => ({ [key]: t.add(x[key], 1) }), "name", { value: key });
    const result = t.jit(fn)({ [key]: t.ones([1]) });
    expect(result[key].toArraySync()).toEqual([2]);
  });
});
