import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { scratchFolder, tensorc } from "../support/command.js";
import { requires } from "../support/requires.js";

const FILES = {
  "total.tensor.ts": `import { type Tensor, sum } from "tensorc";
    export const total = (x: Tensor) =>
      sum(x * x);`,
  "main.ts": `import { arange } from "tensorc";
    import { total } from "./total.tensor.js";
    const x = arange(1000, { split: 0 });
    for (let turn = 0; turn < 3; turn++) total(x).itemSync();`,
};

describe("tensorc run --profile", () => {
  it("gives each kernel's calls and time by source line", async () => {
    const cwd = scratchFolder(FILES);
    const { stdout, stderr } = await tensorc(["run", "main.ts", "--profile", "--target", "js"], { cwd });
    expect(stdout).toBe("");
    expect(stderr).toMatch(/^ +\d+\.\d+ +[\d.]+% +3 +kernel +k_total\w* +total\.tensor\.ts:3$/m);
    expect(stderr).toMatch(/ 1 +kernel +k_arange\w* +main\.ts:3$/m);
    expect(existsSync(join(cwd, "tensorc-trace.json"))).toBe(true);
  });

  it("traces the collectives of every rank", requires("openmpi"), async () => {
    const cwd = scratchFolder(FILES);
    const { stderr } = await tensorc(["run", "main.ts", "-n", "2", "--trace", "out/t.json", "--target", "js"], { cwd });
    expect(stderr.match(/ 3 +collective +allReduce +total\.tensor\.ts:3$/gm)).toHaveLength(1);
    const { traceEvents } = JSON.parse(readFileSync(join(cwd, "out/t.json"), "utf8"));
    const collectives = traceEvents.filter(({ cat }) => cat === "collective");
    expect(collectives.map(({ pid, ph }) => `${ph}${pid}`)).toEqual(["X1", "X1", "X1", "X2", "X2", "X2"]);
    // No rank can finish an all-reduce before the other has begun it. The clocks agree to a millisecond.
    for (const [at, { ts, dur }] of collectives.entries())
      expect(ts + dur + 1000).toBeGreaterThan(collectives[(at + 3) % 6].ts);
  });
});
