// The library's own .tensor.ts files need the rewriter before the package exists, so it is bundled by itself first.
import { mkdirSync, rmSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { inRoot } from "../checkout.mjs";
import { runtimeDependencies } from "./package.mjs";

let rewriter;

/** `rewrite` of src/compiler/rewrite, as the source has it now. */
export async function rewriteFromSource(source, path) {
  const { rewrite } = await (rewriter ??= importSource("src/compiler/rewrite/index.ts"));
  // Naming the staging module marks a file as our own, which may import `Tensor` and the like from where they live.
  const isOurs = resolve(path).startsWith(inRoot("src") + sep);
  // Not by way of "tensorc/staging", which imports the library and so would make a cycle.
  const stagingModule = relative(dirname(path), inRoot("src/compiler/stage/index.js")).replaceAll(sep, "/");
  return rewrite(source, path, isOurs ? { stagingModule } : {});
}

/** Imports a module of src/ that depends on no .tensor.ts file. */
export async function importSource(path) {
  mkdirSync(inRoot(".cache"), { recursive: true });
  const outfile = inRoot(".cache", `${path.replace(/\W/g, "-")}-${process.pid}.mjs`);
  try {
    const options = { bundle: true, format: "esm", platform: "node", external: runtimeDependencies };
    await build({ ...options, entryPoints: [inRoot(path)], outfile, logLevel: "warning" });
    return await import(pathToFileURL(outfile).href);
  } finally {
    rmSync(outfile, { force: true });
  }
}
