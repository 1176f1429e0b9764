import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { scratchFolder, tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";
import { expectClustersOfScikitLearn } from "./zip-codes-answer.js";

describe("the ZIP code example", () => {
  async function runExample(target, env = {}) {
    const cwd = scratchFolder();
    const flags = target ? ["--target", target] : [];
    const run = await tensorc(["run", inRoot("examples/zip-codes.ts"), ...flags], { cwd, env });
    expect(run.status, run.stderr).toBe(0);
    expectClustersOfScikitLearn(run.stdout);
    return { ...run, map: readFileSync(join(cwd, "out/zip-codes.svg"), "utf8") };
  }

  it("finds scikit-learn's centres on cpu, and draws them", requires("llvm"), async () => {
    const { stdout, map } = await runExample("cpu");
    expect(stdout).toMatch(/^target +cpu$/m);
    expect(map).toMatch(/^<svg .*42,049 ZIP codes.*<\/svg>\n$/s);
    expect(map.match(/h0/g).length).toBeGreaterThan(30_000);
  });

  it("finds them on webgpu", { ...requires("webgpu"), ...fullTierOnly }, async () => {
    expect((await runExample("webgpu")).stdout).toMatch(/^target +webgpu$/m);
  });

  it("finds them on js where there is no LLVM, and says so once", fullTierOnly, async () => {
    const { stdout, stderr } = await runExample(undefined, { TENSORC_LLVM: "none", TENSORC_TARGET: undefined });
    expect(stdout).toMatch(/^target +js$/m);
    expect(stderr.split("\n").filter((line) => /LLVM/.test(line))).toHaveLength(1);
  });
});
