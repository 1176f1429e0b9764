import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { DENSE_GROUPS, oneIn, runner } from "../conformance/runner.js";
import { expectClustersOfScikitLearn } from "../examples/zip-codes-answer.js";
import { scratchFolder, tensorc } from "../support/command.js";
import { EMULATION, cudaSettings, isRealGpu } from "../support/cuda.js";
import { requires } from "../support/requires.js";
import { byTier, fullTierOnly } from "../support/tiers.js";
import { warningsOn } from "./real-nvrtc.js";

const ALL_PASSED = /conformance: [1-9]\d* passed, 0 failed, 0 skipped/;

/** Emulation compiles each case three times, so it takes a sample. CUDA_EVERY=1 takes all. */
const every = (sample) => oneIn(Number(process.env.CUDA_EVERY ?? (isRealGpu ? 1 : sample)));

/** Runs a program on cuda, and has the real NVRTC compile each module that the emulated driver was given. */
async function run(args) {
  const cwd = scratchFolder();
  const env = { ...cudaSettings(), CUDA_DOUBLE_SOURCES: cwd };
  const { status, stdout, stderr } = await tensorc(["run", "--target", "cuda", ...args], { cwd, env });
  expect(status, stdout + stderr).toBe(0);
  const sources = readdirSync(cwd).filter((name) => name.endsWith(".cu"));
  expect(sources.length > 0).toBe(!isRealGpu);
  expect(warningsOn(sources.map((name) => readFileSync(join(cwd, name), "utf8")))).toEqual([]);
  return stdout;
}

describe("on cuda, in code that NVRTC has no warning for", { ...requires(...EMULATION), timeout: 3_600_000 }, () => {
  it("conformance cases pass", async () => {
    expect(await run([runner, "--", ...every(byTier({ quick: 307, full: 29 })), ...DENSE_GROUPS])).toMatch(ALL_PASSED);
  });

  it("conformance cases pass on two ranks", { ...requires("openmpi"), ...fullTierOnly }, async () => {
    expect(await run([runner, "-n", "2", "--", "--jit", ...every(199), ...DENSE_GROUPS])).toMatch(ALL_PASSED);
  });

  it("the example finds scikit-learn's centres", fullTierOnly, async () => {
    const stdout = await run([inRoot("examples/zip-codes.ts")]);
    expect(stdout).toMatch(/^target +cuda$/m);
    expectClustersOfScikitLearn(stdout);
  });
});
