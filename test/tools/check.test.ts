import { beforeAll, describe, expect, it } from "vitest";
import { build } from "../../scripts/set-up.mjs";
import { scratchFolder, tensorc } from "../support/command.js";
import { fullTierOnly } from "../support/tiers.js";

const source = (width) => `import type { Tensor } from "tensorc";
export function f(a: Tensor<"float32", [3]>, b: Tensor<"float32", [${width}]>) {
  return a + b;
}`;

describe("tensorc check", () => {
  beforeAll(() => build("types"));

  it("is silent on a sound file", fullTierOnly, async () => {
    const cwd = scratchFolder({ "f.tensor.ts": source(3) });
    expect(await tensorc(["check", "f.tensor.ts"], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  it("shows a shape error at its place", fullTierOnly, async () => {
    const { status, stderr } = await tensorc(["check", "f.tensor.ts"], {
      cwd: scratchFolder({ "f.tensor.ts": source(4) }),
    });
    expect(stderr).toMatch(/^f\.tensor\.ts:3:10 - error: .*\n\n3 {3}return a \+ b;\n +~{5}\n[^]*Found 1 error\.\n$/);
    expect(status).toBe(1);
  });

  it("shows each fault of a subscript once, at its place", async () => {
    const lines = [
      `import type { Tensor } from "tensorc";`,
      `type Grid = Tensor<"float32", [2, 3]>;`,
      `export const malformed = (x: Grid) => x["1;2"];`,
      `export const tooMany = (x: Grid) => x[0][0][0];`,
      `export const wide = (x: Grid) => { x[0] = x[":, 0"]; };`,
      `export const masked = (x: Grid) => x[x.T > 0];`,
      `export const unread = (x: Grid) => { const row = x[0]; row[0] = 1; };`,
    ];
    const cwd = scratchFolder({ "f.tensor.ts": lines.join("\n") });
    const { stderr } = await tensorc(["check", "f.tensor.ts"], { cwd });
    expect(stderr.match(/^(f\.tensor\.ts|Found).*/gm)).toEqual([
      expect.stringMatching(/:3:39 - error: the subscript "1;2" is malformed/),
      expect.stringMatching(/:4:37 - error: too many subscripts/),
      expect.stringMatching(/:5:36 - error: .* does not broadcast/),
      expect.stringMatching(/:6:36 - error: .*mask/),
      expect.stringMatching(/:7:56 - warning: /),
      "Found 4 errors.",
    ]);
  });

  it("takes a file from outside the project's rootDir", fullTierOnly, async () => {
    const config = { compilerOptions: { module: "preserve", target: "esnext", rootDir: "src", outDir: "dist" } };
    const cwd = scratchFolder({ "tsconfig.json": JSON.stringify(config), "f.tensor.ts": source(3) });
    expect(await tensorc(["check", "f.tensor.ts"], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  it("checks a whole project", fullTierOnly, async () => {
    const cwd = scratchFolder({ "tsconfig.json": "{}", "a.ts": `export const a: number = "1";` });
    const { status, stderr } = await tensorc(["check", "--project", "tsconfig.json"], { cwd });
    expect(stderr).toMatch(/^a\.ts:1:14 - error: Type 'string' is not assignable/);
    expect(status).toBe(1);
  });
});
