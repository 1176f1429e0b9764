// Vite takes two seconds in each test file to load the source module by module, and then it runs slower than what users
// get. So the source is bundled once for a run, with an entry point for each module that a test imports.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { bundleForTests } from "../../scripts/build/javascript.mjs";
import { sourceOfEntry } from "../../scripts/build/package.mjs";
import { inRoot } from "../../scripts/checkout.mjs";

const SOURCE = inRoot("src") + sep;

/** Bundles the source, and gives a function that removes the bundle. */
export async function bundleSource() {
  // Inside the checkout, so that the bundle finds the packages.
  mkdirSync(inRoot(".cache"), { recursive: true });
  const folder = mkdtempSync(inRoot(".cache", "bundled-source-"));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  const entries = [...importedModules()].map((path) => ({ in: path, out: nameOf(path) }));
  // Under the id of dist/, the tests share their compiled kernels with the commands that they run.
  const id = readFileSync(inRoot("dist", "node.stamp"), "utf8");
  try {
    await bundleForTests(id, entries, folder);
  } catch (error) {
    remove();
    throw error;
  }
  process.env.TENSORC_TEST_SOURCE = folder;
  return remove;
}

/** The file of the bundle that stands for an import, or undefined if the import names no module of the source. */
export function bundledModule(specifier, importer) {
  if (!Object.hasOwn(sourceOfEntry, specifier) && !specifier.startsWith(".")) return undefined;
  const path = sourceOfEntry[specifier] ?? resolve(dirname(importer), specifier);
  if (!path.startsWith(SOURCE) || importer.startsWith(SOURCE) || specifier.includes("?")) return undefined;
  return join(process.env.TENSORC_TEST_SOURCE, `${nameOf(path)}.js`);
}

const nameOf = (path) => relative(SOURCE, path).replace(/\.[jt]s$/, "");

function importedModules() {
  const modules = new Set(Object.values(sourceOfEntry));
  const scripts = readdirSync(inRoot("test"), { recursive: true }).filter((name) => /\.(ts|mjs)$/.test(name));
  for (const script of scripts.map((name) => inRoot("test", name))) {
    const text = readFileSync(script, "utf8");
    // An import whose last part is computed may name any module of its folder.
    for (const [, relativeFolder] of text.matchAll(/import\(`((?:\.\.\/)+src\/[^$`]*)\$/g)) {
      const folder = resolve(dirname(script), relativeFolder);
      for (const name of readdirSync(folder)) if (name.endsWith(".ts")) modules.add(join(folder, name));
    }
    for (const [, stem] of text.matchAll(/"((?:\.\.\/)+src\/[^"]+)\.js"/g)) {
      const path = resolve(dirname(script), `${stem}.ts`);
      if (existsSync(path)) modules.add(path);
    }
  }
  return modules;
}
