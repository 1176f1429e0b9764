import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { inRoot, root } from "../../scripts/checkout.mjs";
import { scratchFolder, tensorc } from "../support/command.js";
import { fullTierOnly } from "../support/tiers.js";
import { TENSORC, TSPC, printed, sources, tarball } from "./trial.js";

const { devDependencies, scripts } = JSON.parse(readFileSync(inRoot("package.json"), "utf8"));

describe("the package", () => {
  it("passes publint and are-the-types-wrong", fullTierOnly, async () => {
    expect(await printed(root, "node_modules/publint/src/cli.js", "run", tarball(), "--strict")).toContain("All good");
    await printed(
      root,
      "node_modules/@arethetypeswrong/cli/dist/index.js",
      tarball(),
      "--profile",
      "esm-only",
      "--no-definitely-typed",
    );
  });

  it("holds only code, types and notices, and has no install script", () => {
    const names = execFileSync("tar", ["-tzf", tarball()], { encoding: "utf8" }).trim().split("\n");
    const expected = /^package\/(dist\/.*\.(c?js|d\.c?ts)|.*NOTICES\.txt|(editor\/)?package\.json|LICENSE|README\.md)$/;
    expect(names.filter((name) => !expected.test(name))).toEqual([]);
    expect(Object.keys(scripts).filter((name) => /install$/.test(name))).toEqual([]);
  });

  it("works in pnpm's layout with no script run, from tensorc init to a built program", fullTierOnly, async () => {
    const cwd = scratchFolder();
    await tensorc(["init"], { cwd });
    const tools = ["typescript", "ts-patch"].map((name) => `${name}@${devDependencies[name]}`);
    await printed(
      cwd,
      inRoot("node_modules/pnpm/bin/pnpm.cjs"),
      "add",
      "--prefer-offline",
      "--ignore-scripts",
      tarball(),
      ...tools,
    );
    await printed(cwd, TSPC);
    const rows = "[ [ -1, -1 ], [ 1, 1 ] ]\n";
    expect(await printed(cwd, "dist/tensorc-example.js")).toBe(rows);
    expect(await printed(cwd, TENSORC, "run", "src/tensorc-example.ts")).toBe(rows);
  });
});

describe("tensorc init", () => {
  it("overwrites nothing, and says what an existing tsconfig.json lacks", async () => {
    const own = { "package.json": "{}", "tsconfig.json": "{ /* mine */ }", "src/standardize.tensor.ts": "// mine" };
    const cwd = scratchFolder(own);
    const { stdout } = await tensorc(["init"], { cwd });
    for (const [name, text] of Object.entries(own)) expect(readFileSync(join(cwd, name), "utf8")).toBe(text);
    expect(stdout).toMatch(
      /Add these to compilerOptions.plugins in tsconfig.json:\n.*tensorc\/plugin.*\n.*tensorc\/editor/,
    );
  });
});

describe("a broken tsconfig.json", () => {
  it("gives tensorc check one message, and does not stop tensorc build", fullTierOnly, async () => {
    const cwd = scratchFolder(sources());
    writeFileSync(join(cwd, "tsconfig.json"), `{ "compilerOptions": { "strict": true }`);
    const { status, stderr } = await tensorc(["check", "src/größe.tensor.ts"], { cwd });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^tsconfig\.json:1:\d+ - error: .*Found 1 error\.\n$/s),
    ]);
    await tensorc(["build", "src/größe.tensor.ts", "--out", "out", "--standalone", "--target", "js"], { cwd });
    expect(readdirSync(join(cwd, "out"))).toContain("größe.tensor.js");
  });
});
