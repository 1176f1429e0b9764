import { cpSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { expectClustersOfScikitLearn } from "../examples/zip-codes-answer.js";
import { execute, scratchFolder } from "../support/command.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";

const EXAMPLE_PACKAGES = ["vega-datasets", "d3-dsv", "d3-geo", "topojson-client"];

async function succeed(command, args, cwd?) {
  const { status, stdout, stderr } = await execute(command, args, { cwd });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** Installs tensorc into a new project that has no "type": "module", and runs the example there. */
async function installAndRunExample(source, files = {}) {
  const project = scratchFolder({ "package.json": `{ "name": "user", "private": true }`, ...files });
  await succeed("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", source], project);
  cpSync(inRoot("examples"), join(project, "examples"), { recursive: true });
  for (const name of EXAMPLE_PACKAGES) symlinkSync(inRoot("node_modules", name), join(project, "node_modules", name));

  const command = join(project, "node_modules", ".bin", "tensorc");
  expectClustersOfScikitLearn(await succeed(command, ["run", "examples/zip-codes.ts"], project));
  return project;
}

describe("installed into another project", fullTierOnly, () => {
  it("from a tarball, it runs the example, registers its loader and has types", async () => {
    const folder = scratchFolder();
    await succeed("npm", ["pack", "--pack-destination", folder]);
    const main = `
      import { sum, tensor } from "tensorc";
      console.log(await sum(tensor([1, 2, 3])).item());
      // @ts-expect-error There is no such dtype.
      export const wrong = () => tensor([1], { dtype: "float33" });`;
    const project = await installAndRunExample(join(folder, readdirSync(folder)[0]), { "main.mts": main });

    expect(await succeed(process.execPath, ["--import", "tensorc/register", "main.mts"], project)).toBe("6\n");
    const strictly = ["--noEmit", "--strict", "--module", "nodenext", "--skipDefaultLibCheck"];
    await succeed(process.execPath, [inRoot("node_modules/typescript/bin/tsc"), ...strictly, "main.mts"], project);
    expect(readdirSync(join(project, "node_modules", "tensorc")).filter((name) => name !== "node_modules")).toEqual([
      "LICENSE",
      "README.md",
      "dist",
      "editor",
      "package.json",
    ]);
  });

  it("from a git URL, it builds itself and runs the example", requires("git"), async () => {
    // A repository of the files as they are now, committed or not.
    const repository = scratchFolder();
    const names = await succeed("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    for (const name of names.split("\0")) {
      if (name && existsSync(inRoot(name))) cpSync(inRoot(name), join(repository, name));
    }
    const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
    await succeed("git", ["init", "--quiet"], repository);
    await succeed("git", ["add", "."], repository);
    await succeed("git", [...author, "commit", "--quiet", "--message", "Snapshot"], repository);

    await installAndRunExample(`git+${pathToFileURL(repository)}`);
  });
});
