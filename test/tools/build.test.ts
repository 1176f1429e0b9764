import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { build } from "../../scripts/set-up.mjs";
import { execute, scratchFolder, tensorc } from "../support/command.js";
import { fullTierOnly, sample } from "../support/tiers.js";

const scaling = (factor) => `import type { Tensor } from "tensorc";
export function scale(x: Tensor<"float32", ["n"]>) {
  return x * ${factor};
}`;
const printScaled = `console.log(JSON.stringify(await scale(tensor([1, 2, 3])).toArray()));`;

describe("tensorc build", () => {
  beforeAll(() => build("browser"));

  it("writes a bundle that runs without its source", async () => {
    const main = `import { tensor } from "tensorc/runtime"; import { scale } from "./out/scale.tensor.js"; ${printScaled}`;
    const cwd = scratchFolder({ "scale.tensor.ts": scaling(2), "main.js": main, "package.json": `{"type":"module"}` });
    expect(await tensorc(["build", "scale.tensor.ts", "--out", "out"], { cwd })).toMatchObject({ status: 0 });
    expect(readdirSync(join(cwd, "out"))).toEqual(["scale.tensor.d.ts", "scale.tensor.js", "scale.tensor.js.map"]);
    rmSync(join(cwd, "scale.tensor.ts"));
    expect((await tensorc(["run", "main.js"], { cwd })).stdout).toBe("[2,4,6]\n");
  });

  it("writes a standalone bundle that bare Node runs", fullTierOnly, async () => {
    const main = `import { scale, tensor } from "./out/scale.tensor.js"; ${printScaled}`;
    const cwd = scratchFolder({ "scale.tensor.ts": scaling(2), "main.js": main, "package.json": `{"type":"module"}` });
    await tensorc(["build", "scale.tensor.ts", "--out", "out", "--standalone", "--target", "js"], { cwd });
    expect((await execute(process.execPath, ["main.js"], { cwd })).stdout).toBe("[2,4,6]\n");
  });

  it.each(
    sample(
      [
        ["a syntax error", "b.tensor.ts", /^b\.tensor\.ts:1:\d+ - error: /],
        ["a missing file", "absent.tensor.ts", /^error: there is no file absent\.tensor\.ts\n$/],
        ["a file that throws", "c.tensor.ts", /^error: cannot load c\.tensor\.ts: broken\n$/],
        [
          "two files of one name",
          "sub/a.tensor.ts",
          /^error: a\.tensor\.ts and sub\/a\.tensor\.ts would be written to one/,
        ],
        [
          "an output that cannot be written",
          "d.tensor.ts",
          /^error: cannot write out\/d\.tensor\.js: it is a folder\n$/,
        ],
      ],
      1,
    ),
  )("leaves earlier output whole after %s", async (_, second, message) => {
    const cwd = scratchFolder({
      "a.tensor.ts": scaling(2),
      "b.tensor.ts": "export function (",
      "c.tensor.ts": `throw new Error("broken");`,
      "d.tensor.ts": scaling(3),
      "sub/a.tensor.ts": scaling(4),
    });
    mkdirSync(join(cwd, "out/d.tensor.js"), { recursive: true });
    writeFileSync(join(cwd, "out/a.tensor.js"), "earlier");

    const { status, stderr } = await tensorc(["build", "a.tensor.ts", second, "--out", "out"], { cwd });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^ +at /m);
    expect(status).toBe(1);
    expect(readdirSync(join(cwd, "out"))).toEqual(["a.tensor.js", "d.tensor.js"]);
    expect(readFileSync(join(cwd, "out/a.tensor.js"), "utf8")).toBe("earlier");
  });
});
