import { describe, expect, it } from "vitest";
import { EMULATION, cudaSettings, isRealGpu } from "../support/cuda.js";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";

const on = (ranks, settings) =>
  onRanks(ranks, new URL("collectives.ranks.ts", import.meta.url), { env: { ...cudaSettings(), ...settings } });

async function expectCollectives(launch, byNccl) {
  for (const outcomes of await launch("collectives")) {
    expect(outcomes.filter(({ agrees }) => !agrees)).toEqual([]);
    expect(outcomes.filter(({ usedNccl }) => usedNccl).map(({ name }) => name)).toEqual(isRealGpu ? [] : byNccl);
  }
}

describe("collectives on cuda", requires(...EMULATION, "openmpi"), () => {
  const launch = on(3, {});

  it("go by NCCL where it can do them, with a GPU for each rank", async () => {
    await expectCollectives(launch, ["allReduce", "reduceScatter", "halo", "endOfRow"]);
    if (!isRealGpu) expect(await launch("gpu")).toEqual([0, 1, 2].map((at) => `Emulated GPU ${at}`));
  });

  it.skipIf(isRealGpu)("keep MPI moving in a wait for the GPU, lest a rank never get to NCCL", async () => {
    expect(await launch("callsMpiWhileWaiting")).toEqual([true, true, true]);
  });

  it("go through pinned memory without NCCL", fullTierOnly, () =>
    expectCollectives(on(2, { TENSORC_NCCL: "none" }), []),
  );

  it("go through pinned memory when ranks share a GPU, which NCCL would refuse", fullTierOnly, () =>
    expectCollectives(on(2, { CUDA_DOUBLE_DEVICES: "1", CUDA_VISIBLE_DEVICES: "0" }), []),
  );
});
