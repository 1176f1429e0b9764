import * as t from "tensorc";
import { expect, it, onTestFinished } from "vitest";
import { deviceNamed } from "../../src/runtime/targets/registry.js";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";
import { seeded } from "./generate.js";

/** As in NumPy: the first NaN, or else the first of the least. */
const placeOfLeast = (row) => (row.some(Number.isNaN) ? row.findIndex(Number.isNaN) : row.indexOf(Math.min(...row)));

it.for(sample(["avx512", "avx2", "sse"], 1))(
  "rows that are folded together stay apart, on %s",
  requires("llvm"),
  (variant) => {
    const device = deviceNamed("cpu");
    const before = { variant: device.variant };
    onTestFinished(() => void Object.assign(device, before));
    Object.assign(device, { variant });

    const random = seeded(1);
    const search = t.jit((x) => [t.argmin(x, { axis: 1 }), t.min(x, { axis: 1 }), t.argmax(x, { axis: 1 })]);
    const total = t.jit((x) => t.sum(x, { axis: 1 }));
    const special = () => random.pick([NaN, Infinity, -Infinity]);
    for (const height of [2, 3, 8, 15, 17, 37]) {
      for (const width of [2, 7, 16, 33, 2100, 4100]) {
        const element = () => (random.below(2 * width) === 0 ? special() : random.below(width));
        const rows = Array.from({ length: height }, () => Array.from({ length: width }, element));
        rows[1].fill(Infinity);
        const x = t.tensor(rows, { dtype: "float32", device: "cpu" });
        const found = [...search(x), total(x)].map((result) => Array.from(result.dataSync(), Number));
        expect(found, `${height} × ${width}`).toEqual([
          rows.map(placeOfLeast),
          rows.map((row) => Math.min(...row)),
          rows.map((row) => placeOfLeast(row.map((value) => -value))),
          rows.map((row) => row.reduce((sum, value) => sum + value)),
        ]);
      }
    }
  },
);
