// Builds dist/. Usage: node scripts/build.mjs [node] [browser] [types]. With none named, it builds all.
// A part whose inputs have not changed is left as it is.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inRoot, root } from "./checkout.mjs";

const PARTS = {
  node: async (id) => (await import("./build/javascript.mjs")).buildForNode(id),
  browser: async (id) => (await import("./build/javascript.mjs")).buildForBrowsers(id),
  types: async () => (await import("./build/declarations.mjs")).buildDeclarations(),
};

function hashInputs() {
  const filesUnder = (folder) =>
    readdirSync(folder, { recursive: true })
      .map((name) => join(folder, name).replaceAll("\\", "/"))
      .filter((path) => statSync(path).isFile());
  const inputs = [...filesUnder("src"), ...filesUnder("scripts/build"), "package.json", "tsconfig.json"];
  const hash = createHash("sha256");
  for (const path of [...inputs, "package-lock.json"].filter(existsSync).sort()) {
    hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest("hex").slice(0, 32);
}

// Source positions in the build are relative to the root, so that it is the same wherever it is made.
process.chdir(root);
const id = hashInputs();
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);

for (const part of wanted) {
  if (!Object.hasOwn(PARTS, part)) {
    console.error(`There is no part "${part}" to build. The parts are ${Object.keys(PARTS).join(", ")}.`);
    process.exit(2);
  }
  const stamp = inRoot("dist", `${part}.stamp`);
  if (existsSync(stamp) && existsSync(inRoot("dist", part)) && readFileSync(stamp, "utf8") === id) continue;
  rmSync(stamp, { force: true });
  rmSync(inRoot("dist", part), { recursive: true, force: true });
  try {
    await PARTS[part](id);
  } catch (error) {
    // esbuild has printed its own errors.
    console.error(error.errors ? `The ${part} build failed.` : error);
    process.exit(1);
  }
  writeFileSync(stamp, id);
}
