import { EMULATION, useCuda } from "../support/cuda.js";
import { lacks } from "../support/requires.js";
import { byTier } from "../support/tiers.js";

useCuda();

const needs = { js: [], cpu: ["llvm"], webgpu: ["webgpu"], cuda: EMULATION };

/** The targets that this machine has, with the GPUs in the full tier only. */
export const targets = byTier({ quick: ["js", "cpu"], full: Object.keys(needs) }).filter(
  (name) => !lacks(...needs[name]),
);

export const targetsWithDoubles = targets.filter((name) => name !== "webgpu");
