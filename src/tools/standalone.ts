import { basename, dirname, relative } from "node:path";
import { fileURLToPath } from "node:url";
import type { BuildFailure } from "esbuild";
import { TensorcError } from "../ir/error.js";

export interface ModuleText {
  readonly code: string;
  readonly map: string;
}

export const RUNTIME_EXPORTS = 'export { sparse, tensor, world } from "tensorc/runtime";\n';

export const withInlineMap = ({ code, map }: ModuleText): string =>
  `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString("base64")}`;

/** Gives the URL of a source file, as the map of a module at `path` needs it. */
export const sourceLocator =
  (path: string) =>
  (source: string): string =>
    relative(dirname(path), source).replaceAll("\\", "/").replace(/[%#?]/g, encodeURIComponent);

/**
 * Folds the runtime into a bundle that will be written to `path`, and exports `tensor` and `world` from it. Only the
 * browser's runtime works everywhere, so Node's is used only where a target needs it.
 */
export async function makeStandalone({ code, map }: ModuleText, path: string, needsNode: boolean): Promise<ModuleText> {
  const platform = needsNode ? "node" : "browser";
  const contents = withInlineMap({ code: `${code}\n${RUNTIME_EXPORTS}`, map });
  const { build } = await import("esbuild");
  try {
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: dirname(path), sourcefile: basename(path) },
      alias: { "tensorc/runtime": fileURLToPath(new URL(`../${platform}/runtime.js`, import.meta.url)) },
      outfile: path,
      write: false,
      bundle: true,
      format: "esm",
      platform,
      minify: true,
      sourcemap: "external",
      sourcesContent: false,
      tsconfigRaw: {},
      logLevel: "silent",
    });
    const text = (ending: string) => outputFiles.find((file) => file.path.endsWith(ending))?.text ?? "";
    return { code: text(".js"), map: text(".map") };
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    throw first ? new TensorcError(`cannot make ${basename(path)} stand alone: ${first.text}`) : error;
  }
}
