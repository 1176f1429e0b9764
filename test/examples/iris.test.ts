import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { scratchFolder, tensorc } from "../support/command.js";
import { EMULATION, cudaSettings } from "../support/cuda.js";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";

const LAUNCHES = [
  ["js", 1, []],
  ["cpu", 2, ["llvm", "openmpi"]],
  ["webgpu", 1, ["webgpu"]],
  ["cuda", 1, EMULATION],
];

for (const [target, ranks, needs] of sample(LAUNCHES, 1)) {
  it(`the iris example reaches 95% on ${ranks} of ${target}`, requires(...needs), async () => {
    const [cwd, env] = [scratchFolder(), target === "cuda" ? cudaSettings() : {}];
    const flags = ["--target", target, ...(ranks > 1 ? ["-n", `${ranks}`] : [])];
    const { status, stdout, stderr } = await tensorc(["run", inRoot("examples/iris.ts"), ...flags], { cwd, env });
    expect(status, stderr).toBe(0);
    expect(stdout).toContain(`${target}, on ${ranks} rank`);
    expect(Number(/accuracy +([\d.]+)%/.exec(stdout)[1])).toBeGreaterThanOrEqual(95);
    expect(readFileSync(join(cwd, "out/iris.svg"), "utf8")).toMatch(/^<svg .*<\/svg>\n$/s);
  });
}
