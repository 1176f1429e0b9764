import { describe, expect, it } from "vitest";
import { tensorc } from "../support/command.js";

const explain = (...flags) => tensorc(["explain", "bench/workloads/chain.tensor.ts", ...flags]);

describe("tensorc explain", () => {
  it("names the function and its source, as text and as JSON", async () => {
    expect((await explain("--dims", "n=1000")).stdout).toMatch(/chain[^]*chain\.tensor\.ts/);
    expect(JSON.stringify(JSON.parse((await explain("--json")).stdout))).toMatch(/"chain"/);
  });

  it("prints generated code", async () => {
    expect((await explain("--emit", "llvm")).stdout).toMatch(/^define void @/m);
  });

  it("refuses a size that is no whole number", async () => {
    expect(await explain("--dims", "n=1.5")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/"n=1\.5" is not/),
    });
  });
});
