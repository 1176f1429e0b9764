// Random programs that assign in loops must give what plain JavaScript gives, or throw where an index is out of range.
import * as t from "tensorc";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { deviceNamed } from "../../src/runtime/targets/registry.js";
import { EMULATION, useCuda } from "../support/cuda.js";
import { putGuards } from "../support/guard-pages.js";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly, sample } from "../support/tiers.js";
import { seeds } from "./generate.js";
import { disagreement } from "./judge-loops.js";

const PASSES = [
  { TENSORC_IN_PLACE: "1", TENSORC_SINK: "1" },
  { TENSORC_IN_PLACE: "1", TENSORC_SINK: "always" },
  { TENSORC_IN_PLACE: "1", TENSORC_SINK: "0" },
  { TENSORC_IN_PLACE: "0", TENSORC_SINK: "always" },
  { TENSORC_IN_PLACE: "0", TENSORC_SINK: "0" },
];

useCuda();
// Many of the programs assign what nothing reads.
vi.spyOn(console, "warn").mockImplementation(() => {});

describe.for(sample(PASSES, 2))(
  "with TENSORC_IN_PLACE=$TENSORC_IN_PLACE and TENSORC_SINK=$TENSORC_SINK",
  (settings) => {
    // Each row runs programs of its own, so that the same time tries more of them.
    const first = 100_000 * PASSES.indexOf(settings);
    const count = settings.TENSORC_IN_PLACE === "1" && settings.TENSORC_SINK !== "0" ? 12 : 3;

    beforeEach(() => Object.entries(settings).forEach(([name, value]) => vi.stubEnv(name, value)));

    it.for(seeds(count, 1))("random program %i is right on js", async (seed) => {
      t.setDefaultDevice("js");
      expect(await disagreement(first + 50_000 + seed)).toBeUndefined();
    });

    it.for(seeds(count, 1))(
      "random program %i is right on 1 and 2 threads, between guard pages",
      requires("llvm", "openmp"),
      async (seed) => {
        const device = deviceNamed("cpu");
        const { threads } = device;
        onTestFinished(
          putGuards(seed % 3 === 2 ? "before" : "after", [undefined, "avx512", undefined, "sse"][seed % 4]),
        );
        onTestFinished(() => void Object.assign(device, { threads }));
        const preparations = [1, 2].map((count) => () => void Object.assign(device, { threads: count }));
        expect(await disagreement(first + seed, { preparations })).toBeUndefined();
      },
    );
  },
);

it.for(seeds(6, 1))("random program %i is right on webgpu", requires("webgpu"), async (seed) => {
  t.setDefaultDevice("webgpu");
  expect(await disagreement(seed, { isForWebGpu: true, operations: 300 })).toBeUndefined();
});

it.for(seeds(6, 1))("random program %i is right on cuda", requires(...EMULATION), async (seed) => {
  t.setDefaultDevice("cuda");
  expect(await disagreement(seed, { operations: 600 })).toBeUndefined();
});

const LAUNCHES = [
  { ranks: 2, target: "cpu" },
  { ranks: 3, target: "js" },
];

it.for(LAUNCHES)(
  "random programs with random splits are right on $ranks ranks of $target",
  { ...requires("openmpi", "llvm"), ...fullTierOnly },
  async ({ ranks, target }) => {
    const launch = onRanks(ranks, new URL("loops.ranks.ts", import.meta.url), { env: { TENSORC_TARGET: target } });
    expect(await launch("disagreements")).toEqual(Array(ranks).fill({ found: [], ranSome: true }));
  },
);
