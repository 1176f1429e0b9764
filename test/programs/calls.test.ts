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
