import { describe, expect, it } from "vitest";
import { EMULATION, useCuda } from "../support/cuda.js";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { byTier, sample } from "../support/tiers.js";
import { cases, expectedOf, outcomeOf } from "./cases.js";

useCuda();

const every = (step) => cases.filter(({ id }) => id % byTier({ quick: 1, full: step }) === 0);

describe("random subscripts agree with NumPy", () => {
  for (const [device, chosen, ...needs] of [
    ["js", sample(cases, 40)],
    ["cpu", sample(every(2), 8), "llvm"],
    ["webgpu", sample(every(3), 4), "webgpu"],
    ["cuda", sample(every(11), 1), ...EMULATION],
  ]) {
    it.for(chosen)(`on ${device}, $title`, requires(...needs), async (one) => {
      expect(await outcomeOf(one, { device })).toEqual(expectedOf(one));
    });
  }

  it.for(sample(every(3), 12))("outside a compiled function, $title", async (one) => {
    expect(await outcomeOf(one, { device: "js", isCompiled: false })).toEqual(expectedOf(one));
  });

  const chosen = sample(every(3), 5);
  const launches = Array.from({ length: Math.ceil(chosen.length / 15) }, (_, at) =>
    chosen.slice(15 * at, 15 * (at + 1)),
  );
  it.for(launches.map((some) => some.map(({ id }) => id).join()))(
    "on three ranks, with every split: %s",
    requires("openmpi"),
    async (ids) => {
      const onThree = onRanks(3, new URL("numpy.ranks.ts", import.meta.url), { env: { SUBSCRIPT_CASES: ids } });
      for (const { id, axis, outcome } of (await onThree("outcomes")).flat())
        expect.soft(outcome, `${cases[id].title}, split ${axis}`).toEqual(expectedOf(cases[id]));
    },
  );
});
