import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly, sample } from "../support/tiers.js";
import { convolutionError } from "./signals.js";

const SIZES = [
  [2, 2],
  [70, 3],
  [3, 70],
  [1000, 64],
  [1500, 131],
  [257, 257],
  [9000, 300],
  [400, 2500],
];

describe("convolve", () => {
  it.for(sample(["full", "same", "valid"], 1))(
    "is exact in mode %s when it adds products",
    requires("llvm"),
    async (mode) => {
      for (const [n, m] of SIZES)
        expect(await convolutionError({ n, m, mode, method: "direct", device: "cpu" })).toBe(0);
    },
  );

  it.for(
    sample(
      [
        ["float32", "full", 2e-6],
        ["float64", "same", 1e-14],
        ["complex64", "valid", 4e-6],
      ],
      1,
    ),
  )("is close on %s in mode %s when it multiplies transforms", async ([dtype, mode, tolerance]) => {
    for (const [n, m] of SIZES) {
      expect(await convolutionError({ n, m, dtype, mode, method: "fft", device: "js" })).toBeLessThan(tolerance);
    }
  });

  it("takes the transforms for a long kernel", { ...requires("llvm"), ...fullTierOnly }, async () => {
    const error = await convolutionError({ n: 9000, m: 300, device: "cpu" });
    expect(error).toBeGreaterThan(0);
    expect(error).toBeLessThan(2e-6);
  });

  it("spreads a NaN no further than a long kernel reaches", () => {
    const signal = t.tensor(new Float32Array(2000).with(1000, NaN), { device: "js" });
    const result = t.convolve(signal, t.ones([300], { device: "js" }));
    expect(t.sum(t.isnan(result)).itemSync()).toBe(300n);
  });
});

describe("on three ranks", { ...requires("openmpi"), ...fullTierOnly }, () => {
  const onThree = onRanks(3, new URL("ranges.ranks.ts", import.meta.url), { env: { TENSORC_TARGET: "js" } });

  it("a long kernel gives the same result, whichever operand is split", async () => {
    for (const error of (await onThree("longKernels")).flat()) expect(error).toBeLessThan(2e-6);
  });

  it("shifts and windows send only the elements that cross from rank to rank", async () => {
    const sent = await onThree("elementsSent");
    const total = (name) => sent.reduce((sum, own) => sum + own[name], 0);
    expect(total("roll")).toBe(3 * 5);
    expect(total("flip")).toBe(2 * 1000);
    expect(total("pad")).toBe(2 + 1);
    expect(total("diff")).toBeLessThanOrEqual(2);
    expect(total("convolve")).toBeLessThanOrEqual(2 * 8);
  });
});
