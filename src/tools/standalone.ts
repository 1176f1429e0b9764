import { basename, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildFailure, build } from "esbuild";
import { TensorcError } from "../ir/error.js";

export interface ModuleText {
  readonly code: string;
  readonly map: string;
}

/**
 * Folds the runtime into a bundle that will be written to `path`, and exports `tensor` and `world` from it. Only the
 * browser's runtime works everywhere, so Node's is used only where a target needs it.
 */
export async function makeStandalone({ code, map }: ModuleText, path: string, needsNode: boolean): Promise<ModuleText> {
  const platform = needsNode ? "node" : "browser";
  const contents = `${code}
export { sparse, tensor, world } from "tensorc/runtime";
//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString("base64")}`;
  try {
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: dirname(path), sourcefile: basename(path) },
      alias: { "tensorc/runtime": fileURLToPath(new URL(`../${platform}/runtime.js`, import.meta.url)) },
      outfile: path,
      write: false,
      bundle: true,
      format: "esm",
      platform,
      minifyWhitespace: true,
      minifySyntax: true,
      sourcemap: "external",
      sourcesContent: false,
      logLevel: "silent",
    });
    const text = (ending: string) => outputFiles.find((file) => file.path.endsWith(ending))?.text ?? "";
    return { code: text(".js"), map: text(".map") };
  } catch (error) {
    const [first] = (error as Partial<BuildFailure>).errors ?? [];
    throw first ? new TensorcError(`cannot make ${basename(path)} stand alone: ${first.text}`) : error;
  }
}
