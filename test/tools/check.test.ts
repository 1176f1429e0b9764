import { beforeAll, describe, expect, it } from "vitest";
import { build } from "../../scripts/set-up.mjs";
import { scratchFolder, tensorc } from "../support/command.js";

const source = (width) => `import type { Tensor } from "tensorc";
export function f(a: Tensor<"float32", [3]>, b: Tensor<"float32", [${width}]>) {
  return a + b;
}`;

describe("tensorc check", () => {
  beforeAll(() => build("types"));

  it("is silent on a sound file", async () => {
    const cwd = scratchFolder({ "f.tensor.ts": source(3) });
    expect(await tensorc(["check", "f.tensor.ts"], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  it("shows a shape error at its place", async () => {
    const { status, stderr } = await tensorc(["check", "f.tensor.ts"], {
      cwd: scratchFolder({ "f.tensor.ts": source(4) }),
    });
    expect(stderr).toMatch(/^f\.tensor\.ts:3:10 - error: .*\n\n3 {3}return a \+ b;\n +~{5}\n[^]*Found 1 error\.\n$/);
    expect(status).toBe(1);
  });

  it("takes a file from outside the project's rootDir", async () => {
    const config = { compilerOptions: { module: "preserve", target: "esnext", rootDir: "src", outDir: "dist" } };
    const cwd = scratchFolder({ "tsconfig.json": JSON.stringify(config), "f.tensor.ts": source(3) });
    expect(await tensorc(["check", "f.tensor.ts"], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  it("checks a whole project", async () => {
    const cwd = scratchFolder({ "tsconfig.json": "{}", "a.ts": `export const a: number = "1";` });
    const { status, stderr } = await tensorc(["check", "--project", "tsconfig.json"], { cwd });
    expect(stderr).toMatch(/^a\.ts:1:14 - error: Type 'string' is not assignable/);
    expect(status).toBe(1);
  });
});
