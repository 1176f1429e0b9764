import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { deserialize } from "node:v8";
import { build } from "esbuild";
import { runtimeDependencies } from "../../scripts/build/package.mjs";
import { rewriteFromSource } from "../../scripts/build/rewrite.mjs";
import { inRoot, root } from "../../scripts/checkout.mjs";
import { findMpirun, invocationOf } from "../../src/tools/mpirun.js";
import { bundledModule } from "./bundled-source.mjs";
import { V8_FLAGS } from "./v8-flags.mjs";

const bundledSource = {
  name: "bundled-source",
  setup({ onResolve }) {
    onResolve({ filter: /^tensorc|\/src\// }, ({ path, importer }) => {
      const module = bundledModule(path, importer);
      return module && { path: pathToFileURL(module).href, external: true };
    });
  },
};

const tensorFiles = {
  name: "tensor-files",
  setup({ onLoad }) {
    onLoad({ filter: /\.tensor\.ts$/ }, async ({ path }) => ({
      contents: (await rewriteFromSource(readFileSync(path, "utf8"), path)).code,
      loader: "js",
    }));
  },
};

const driver = (file: string, folder: string) => `
  import { writeFileSync } from "node:fs";
  import { serialize } from "node:v8";
  import { world } from "tensorc/runtime";
  import * as checks from ${JSON.stringify(file)};
  const outcomes = {};
  for (const [name, check] of Object.entries(checks)) {
    outcomes[name] = await (async () => check())().then((value) => ({ value }), (error) => ({ error: error.stack }));
    if (outcomes[name].error) console.error(name, "on rank", world.rank, outcomes[name].error);
  }
  writeFileSync(${JSON.stringify(`${folder}/`)} + world.rank, serialize(outcomes));`;

async function launch(ranks: number, file: URL, mpi: "openmpi" | "mpich", settings: Record<string, string>) {
  // Inside the checkout, so that the bundle finds the packages.
  mkdirSync(inRoot(".cache"), { recursive: true });
  const folder = mkdtempSync(inRoot(".cache", "ranks-"));
  try {
    const outfile = join(folder, "checks.mjs");
    await build({
      stdin: { contents: driver(fileURLToPath(file), folder), resolveDir: root },
      outfile,
      bundle: true,
      format: "esm",
      platform: "node",
      external: runtimeDependencies,
      plugins: [bundledSource, tensorFiles],
    });
    const { command, args, env } = invocationOf(findMpirun(mpi), { ranks }, [process.execPath, ...V8_FLAGS, outfile]);
    await promisify(execFile)(command, args, { env: { ...env, ...settings }, timeout: 150_000 });
    return Array.from({ length: ranks }, (_, rank) => deserialize(readFileSync(join(folder, String(rank)))));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Runs all the functions that `file` exports on `ranks` ranks, in one launch, when the first is asked for. The file may
 * import anything in src/. Each function gives the list of what it returned on each rank, and rejects if any threw.
 *
 * @example
 * const onFour = onRanks(4, new URL("scan.ranks.ts", import.meta.url));
 * it("passes an empty shard", requires("openmpi"), async () => {
 *   expect(await onFour("runningSum")).toEqual(Array(4).fill([1, 3, 6]));
 * });
 */
export function onRanks(ranks: number, file: URL, { mpi = "openmpi" as "openmpi" | "mpich", env = {} } = {}) {
  let launched;
  return async (name: string) => {
    const outcomes = await (launched ??= launch(ranks, file, mpi, env));
    return outcomes.map(({ [name]: outcome }, rank) => {
      if (!outcome) throw new Error(`${fileURLToPath(file)} exports no ${name}`);
      if (outcome.error) throw new Error(`${name} failed on rank ${rank}: ${outcome.error}`);
      return outcome.value;
    });
  };
}
