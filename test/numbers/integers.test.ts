// Integers that a float cannot hold. JavaScript compares a bigint with a number exactly, and so is the oracle.
import * as t from "tensorc";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { load } from "../language/load.js";
import { sample } from "../support/tiers.js";
import { targets } from "./targets.js";

const relations = {
  less: (a, b) => a < b,
  greaterEqual: (a, b) => a >= b,
  equal: (a, b) => a == b,
  notEqual: (a, b) => a != b,
};

const integers = {
  int8: [-128n, -1n, 0n, 1n, 127n],
  int32: [-(2n ** 31n), -2n, 0n, 2n ** 24n + 1n, 1700000000n, 1700000001n, 2n ** 31n - 1n],
  int64: [-(2n ** 63n), -1n, 0n, 1700000000n, 1700000031n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n],
  uint64: [0n, 1n, 2n ** 63n - 1n, 2n ** 63n, 2n ** 64n - 1n],
};
const numbers = [-Infinity, -(2 ** 63), -1.5, -0.5, -0, 1 + 1e-9, 127.5, 2 ** 24, 1700000000, 1700000030.5];
numbers.push(2 ** 31, 2 ** 53, 2 ** 63, 2 ** 64, Infinity, NaN);

const tensorOf = (values, dtype = "int64") => t.tensor(values, { dtype });
const EPOCH = 1700000000n;

describe.for(targets)("on %s", (device) => {
  beforeEach(() => t.setDefaultDevice(device));

  it.for(sample(Object.keys(integers), 1))("%s compares exactly with numbers and with floats", async (dtype) => {
    const values = integers[dtype];
    const x = tensorOf(values, dtype);
    const floats = numbers.map(Math.fround).filter((float) => device !== "webgpu" || Number.isFinite(float));
    const column = t.tensor(floats, { shape: [floats.length, 1] });
    for (const [name, holds] of Object.entries(relations)) {
      for (const number of numbers) {
        const expected = values.map((value) => holds(value, number));
        expect(await t[name](x, number).toArray(), `${name} ${number}`).toEqual(expected);
      }
      const table = floats.map((float) => values.map((value) => holds(float, value)));
      expect(await t[name](column, x).toArray(), name).toEqual(table);
    }
  });

  it("compares with a number parameter, a literal, and in ein", async () => {
    const { f } = load(`export function f(x: Tensor<"int64", ["n"]>, end: number) {
      return stack([x < end, 1700000030.5 > x, ein\`[i] = \${x}[i] < \${end}\`]);
    }`);
    const found = await f(tensorOf([EPOCH, EPOCH + 31n]), 1700000030).toArray();
    expect(found).toEqual(Array(3).fill([true, false]));
    expect(await t.less(1700000000, 1700000001).item()).toBe(true);
  });

  it.for(["int32", "int64"])("has the spread and the centre of large %s", async (dtype) => {
    const x = tensorOf([EPOCH + 1n, EPOCH + 2n, EPOCH + 3n], dtype);
    expect(await t.std(x).item()).toBeCloseTo(Math.sqrt(2 / 3), 6);
    expect(await t.variance(t.stack([x, t.neg(x)]), { axis: 1, ddof: 1 }).toArray()).toEqual([1, 1]);
    expect(await t.mean(x, { dtype: "int64" }).item()).toBe(EPOCH + 2n);
    const opposed = tensorOf([EPOCH + 1n, -EPOCH], dtype);
    expect([await t.mean(opposed).item(), await t.median(opposed).item()]).toEqual([0.5, 0.5]);
  });

  it("does not wrap at the ends of int64", async () => {
    expect(await t.mean(tensorOf(Array(8).fill(2n ** 62n))).item()).toBe(2 ** 62);
    expect(await t.std(tensorOf([-(2n ** 63n), 2n ** 63n - 1n])).item()).toBe(2 ** 63);
  });

  it("clusters large integers, or warns that it cannot", async () => {
    const x = tensorOf([0n, 1n, 30n, 31n].map((offset) => [EPOCH + offset]));
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const model = await new t.cluster.KMeans({ init: x.slice([1, 3]) }).fit(x);
    const warnings = warn.mock.calls.join();
    warn.mockRestore();
    if (device === "webgpu") return expect(warnings).toContain("Subtract a typical value");
    expect(await model.clusterCenters.toArray()).toEqual([[1700000000.5], [1700000030.5]]);
    expect(await model.predict(x).toArray()).toEqual([0n, 0n, 1n, 1n]);
  });

  it("starts a range whose step is endless, as NumPy does", async () => {
    const cases = [
      [[0, 1, Infinity], [0]],
      [[2, 1, -Infinity], [2]],
      [[0, 1e-200, 1e200], [0]],
      [[0, 1, -Infinity], []],
      [[1, 1, Infinity], []],
    ];
    for (const [operands, expected] of cases) expect(await t.arange(...operands).toArray()).toEqual(expected);
  });
});
