import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import { requires } from "../support/requires.js";
import { seeded } from "./generate.js";

const SPECIAL = [0, -0, 1, -1, Infinity, -Infinity, NaN, 1e-45, 1e-38, 3.4e38, 88.7, -87.3, -103, Math.PI, 1e5, 1e10];

/** The distance from an exact value, in units of the last place of `float32`. */
function ulps(found: number, exact: number) {
  if (Object.is(found, Math.fround(exact))) return 0;
  if (exact === 0) return Infinity;
  return Math.abs(found - exact) / Math.max(2 ** -149, 2 ** (Math.floor(Math.log2(Math.abs(exact))) - 23));
}

describe("float32 on cpu", requires("llvm"), () => {
  const random = seeded(1);
  const samples = Float32Array.from([
    ...SPECIAL,
    ...Array.from({ length: 50_000 }, () => 40 * random.next() - 20),
    ...Array.from({ length: 50_000 }, () => random.pick([1, -1]) * 2 ** (250 * random.next() - 125)),
  ]);

  it.each(["exp", "expm1", "log", "log1p", "sin", "cos", "tanh", "sqrt"])("has %s within 4 ulp", (name) => {
    const found = t[name](t.tensor(samples, { device: "cpu" })).dataSync();
    const off = [...samples].filter((x, at) => !(ulps(found[at], Math[name](x)) <= 4));
    expect(off.slice(0, 5)).toEqual([]);
  });

  it("keeps a long sum accurate", () => {
    const tenths = t.full([2 ** 24, 2], 0.1, { device: "cpu" });
    const exact = 2 ** 24 * Math.fround(0.1);
    expect(Math.abs(t.sum(tenths).itemSync() / (2 * exact) - 1)).toBeLessThan(2e-6);
    expect(Math.abs(t.sum(tenths, { axis: 0 }).dataSync()[0] / exact - 1)).toBeLessThan(2e-6);
  });
});

describe("float64 on cpu", requires("llvm"), () => {
  const random = seeded(2);
  const samples = Float64Array.from([
    ...[...SPECIAL, 5e-324, 1e-310, 1.7e308, 709.7, 709.8, -708.5, -745, -746],
    ...Array.from({ length: 50_000 }, () => random.pick([2, 40, 1400]) * (random.next() - 0.3)),
    ...Array.from({ length: 50_000 }, () => 2 ** (2040 * random.next() - 1020)),
  ]);

  it.each(["exp", "log"])("has %s within 2 ulp of JavaScript's", (name) => {
    const found = t[name](t.tensor(samples, { device: "cpu" })).dataSync();
    const isClose = (a, b) =>
      Object.is(a, b) || Math.abs(a - b) <= 2 * Math.max(5e-324, 2 ** (Math.floor(Math.log2(Math.abs(b))) - 52));
    expect([...samples].filter((x, at) => !isClose(found[at], Math[name](x))).slice(0, 5)).toEqual([]);
  });
});
