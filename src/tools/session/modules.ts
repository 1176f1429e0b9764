// The JavaScript that a plugin puts in the place of a `.tensor.ts` file.
import { dirname, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Plugin } from "esbuild";
import { asComment } from "../../backends/backend.js";
import { bundleModule, obstacleIn } from "../../compiler/bundle/index.js";
import { openCpu } from "../../runtime/targets/cpu/device.js";
import { aliasedSource, typeScriptSource } from "../loader/sources.js";
import { translate } from "../loader/translate.js";
import { type ModuleText, sourceLocator, withInlineMap } from "../standalone.js";
import type { Output, Subject } from "./protocol.js";

type Exports = Readonly<Record<string, unknown>>;

/** A bundle if the file's exports allow one, and else a module that compiles each function when it is called. */
export async function moduleFor(exports: Exports, subject: Subject, output: Output): Promise<ModuleText> {
  const obstacle = output.prebuild ? obstacleIn(exports) : "prebuild is off";
  if (obstacle !== undefined) return stagedModule(subject, output, obstacle);
  const { targets, format, path, isDraft } = output;
  const onlyFor = isDraft && targets.includes("cpu") ? openCpu() : undefined;
  const bundle = bundleModule(exports, { targets, onlyFor, canAwait: format === "esm", locate: sourceLocator(path) });
  if (format === "esm") return { code: bundle.code, map: bundle.map };
  const { transform } = await import("esbuild");
  const { code, map } = await transform(withInlineMap(bundle), { format, sourcemap: true });
  return { code, map };
}

async function stagedModule(subject: Subject, { path, format, prebuild }: Output, why: string): Promise<ModuleText> {
  const { build } = await import("esbuild");
  const { outputFiles } = await build({
    entryPoints: [subject.path],
    outfile: resolve(dirname(path), "module.js"),
    write: false,
    bundle: true,
    format,
    platform: "neutral",
    sourcemap: "external",
    banner: { js: `// Compiled when it is called, because ${asComment(why)}.` },
    plugins: [tensorFiles(subject, prebuild)],
    tsconfigRaw: {},
    logLevel: "silent",
  });
  const text = (ending: string): string => outputFiles.find((file) => file.path.endsWith(ending))?.text ?? "";
  return { code: text(".js"), map: text(".map") };
}

/** The `.tensor.ts` files that it imports may have become bundles, which cannot be traced, so it `inlines` them. */
function tensorFiles({ path: entry, texts }: Subject, inlines: boolean): Plugin {
  return {
    name: "tensor-files",
    setup(build) {
      build.onResolve({ filter: /./ }, async ({ path, importer, kind }) => {
        if (kind === "entry-point") return { path };
        const isRelative = path.startsWith(".");
        if (inlines && !/^tensorc(\/|$)/.test(path)) {
          const source = await (isRelative ? typeScriptSource : aliasedSource)(path, pathToFileURL(importer).href);
          if (source?.endsWith(".tensor.ts")) return { path: fileURLToPath(source) };
        }
        if (!isRelative) return { path, external: true };
        const fromEntry = relative(dirname(entry), resolve(dirname(importer), path)).replaceAll("\\", "/");
        return { path: fromEntry.startsWith("../") ? fromEntry : `./${fromEntry}`, external: true };
      });
      build.onLoad({ filter: /./ }, async ({ path }) => ({
        contents: (await translate(path, texts.get(path))).module,
        loader: "js",
      }));
    },
  };
}
