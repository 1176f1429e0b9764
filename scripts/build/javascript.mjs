// Bundles the entry points. They share chunks, so that each module exists once and a program loads few files.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { build } from "esbuild";
import { inRoot, root } from "../checkout.mjs";
import { runtimeDependencies, sourceOfEntry } from "./package.mjs";
import { rewriteFromSource } from "./rewrite.mjs";

const LIBRARY_ENTRIES = {
  index: sourceOfEntry.tensorc,
  runtime: sourceOfEntry["tensorc/runtime"],
  staging: sourceOfEntry["tensorc/staging"],
};
const TOOL_ENTRIES = {
  cli: "src/tools/cli.ts",
  register: "src/tools/register.ts",
  hooks: "src/tools/loader/hooks.ts",
  unplugin: "src/tools/plugins/unplugin.ts",
  "session-worker": "src/tools/session/worker.ts",
  "session-hooks": "src/tools/session/hooks.ts",
};
/** TypeScript loads its plugins by `require`, and takes the whole module for the function. */
const COMMONJS_ENTRIES = { plugin: "src/tools/plugins/tsc.ts", editor: "src/tools/plugins/editor.ts" };

const FOR_NODE = { platform: "node", target: "node20", external: runtimeDependencies };

export async function buildForNode(id) {
  const entries = { ...LIBRARY_ENTRIES, ...TOOL_ENTRIES };
  await bundle(id, entries, inRoot("dist", "node"), FOR_NODE);
  await build({
    ...FOR_NODE,
    entryPoints: COMMONJS_ENTRIES,
    absWorkingDir: root,
    outdir: inRoot("dist", "node"),
    outExtension: { ".js": ".cjs" },
    bundle: true,
    format: "cjs",
    define: { "import.meta.url": "moduleUrl" },
    banner: { js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
    footer: { js: "module.exports = module.exports.default;" },
    logLevel: "warning",
  });
}

/** Nothing is external here, so a Node module that leaks out from behind `#platform` fails the build. */
export function buildForBrowsers(id) {
  return bundle(id, LIBRARY_ENTRIES, inRoot("dist", "browser"), { platform: "browser", target: "es2022" });
}

export function bundleForTests(id, entries, outdir) {
  return bundle(id, entries, outdir, { ...FOR_NODE, sourcemap: true, sourcesContent: false });
}

async function bundle(id, entryPoints, outdir, options) {
  const { metafile } = await build({
    entryPoints,
    absWorkingDir: root,
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    preserveSymlinks: true,
    define: { TENSORC_BUILD_ID: JSON.stringify(id) },
    plugins: [tensorFiles],
    metafile: true,
    logLevel: "warning",
    ...options,
  });
  writeNotices(metafile, outdir);
}

const tensorFiles = {
  name: "tensor-files",
  setup({ onLoad }) {
    onLoad({ filter: /\.tensor\.ts$/ }, async ({ path }) => {
      const { code } = await rewriteFromSource(readFileSync(path, "utf8"), relative(root, path).replaceAll("\\", "/"));
      return { contents: code, loader: "js" };
    });
  },
};

/** Copies the licence of every package that was bundled in. */
function writeNotices({ outputs }, outdir) {
  const inputs = Object.values(outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const texts = readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map((file) => readFileSync(join(folder, file), "utf8"));
    return [`${name} ${version} (${license})`, ...texts].join("\n\n");
  });
  if (notices.length > 0)
    writeFileSync(join(outdir, "THIRD-PARTY-NOTICES.txt"), notices.join(`\n${"-".repeat(80)}\n\n`));
}
