import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { dtypes, integerRange, isBigInteger, kindOf } from "../../src/ir/dtype.js";
import { scratchFolder } from "../support/command.js";

export const fixture = (name) => join(import.meta.dirname, "fixtures", name);

/** 24 elements, as `sample` in peers.py has them. */
export function sampleData(dtype) {
  const ks = [...Array(24).keys()];
  const { array } = dtypes[dtype];
  if (dtype === "bool") return array.from(ks, (k) => Number(k % 3 === 0));
  if (kindOf(dtype) === "float") return array.from(ks, (k) => k / 4 - 3);
  if (kindOf(dtype) === "complex") return array.from(ks.flatMap((k) => [k / 4 - 3, k]));
  const [low, high] = integerRange(dtype);
  return array.from([low, ...ks.slice(1, -1), high], isBigInteger(dtype) ? BigInt : Number);
}

export function expectSample(x, dtype) {
  expect([x.dtype, x.shape, x.dataSync()]).toEqual([dtype, [2, 3, 4], sampleData(dtype)]);
}

export function scratchFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** The warnings that are printed until the test ends. */
export function catchWarnings() {
  const warnings: string[] = [];
  const spy = vi.spyOn(console, "warn").mockImplementation((text) => void warnings.push(text));
  onTestFinished(() => spy.mockRestore());
  return warnings;
}

/** Gives whole numbers below a bound. */
export function seededDice(seed) {
  return (bound) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * bound);
  };
}
