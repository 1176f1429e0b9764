// "tensorc/unplugin": one plugin for Vite, Vitest, esbuild, Rollup and webpack.
import { isAbsolute } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type UnpluginInstance, createUnplugin } from "unplugin";
import { TensorcError, formatDiagnostic } from "../../ir/error.js";
import type { Fault } from "../faults.js";
import { typeScriptSource } from "../loader/sources.js";
import { translate } from "../loader/translate.js";
import { Session } from "../session/client.js";
import { type PluginOptions, settingsOf } from "./settings.js";

export type { PluginOptions };

const PATIENCE_SECONDS = 600;
const INLINE_MAP = /\/\/# sourceMappingURL=data:application\/json;base64,(.*)$/;

const session = new Session({ patienceSeconds: PATIENCE_SECONDS, expectsEdits: false });

/** Bundlers print the stack of what a plugin throws, and ours would tell the user nothing. */
function errorOf(faults: readonly Pick<Fault, "reason" | "position" | "hint">[]): Error {
  const message = faults.map(({ reason, position, hint }) => new TensorcError(reason, position, hint).message);
  return Object.assign(new Error(message.join("\n\n")), { name: "TensorcError", stack: "" });
}

/** A bundler finds the sources of a map by their paths. */
function withSourcePaths(map: string, modulePath: string): string {
  const parsed = JSON.parse(map) as { sources: string[] };
  const sources = parsed.sources.map((source) => fileURLToPath(new URL(source, pathToFileURL(modulePath))));
  return JSON.stringify({ ...parsed, sources });
}

type Plugins = UnpluginInstance<PluginOptions | undefined, false>;

const { esbuild, rollup, vite, webpack }: Plugins = createUnplugin((options = {}) => {
  let settings = settingsOf(options);
  return {
    name: "tensorc",
    enforce: "pre",
    vite: {
      configResolved({ command, build }) {
        const targets = build.ssr ? undefined : (["js"] as const);
        settings = settingsOf({ targets, prebuild: command === "build", ...options });
      },
    },
    resolveId: {
      filter: { id: /^\.\.?\/.*\.tensor(\.js)?$/ },
      handler(id, importer) {
        const source = importer && isAbsolute(importer) && typeScriptSource(id, pathToFileURL(importer).href);
        return source ? fileURLToPath(source) : undefined;
      },
    },
    transform: {
      filter: { id: /\.tensor\.ts$/ },
      async handler(text, path) {
        const watch = (files: readonly string[]): void => files.forEach((file) => this.addWatchFile(file));
        if (!settings.prebuild) {
          const { module, dependencies } = await translate(path, text).catch((error: unknown) => {
            throw error instanceof TensorcError ? errorOf([error]) : error;
          });
          watch(dependencies);
          const map = Buffer.from(INLINE_MAP.exec(module)?.[1] ?? "", "base64").toString();
          return { code: module.replace(INLINE_MAP, ""), map: withSourcePaths(map, path) };
        }
        const output = { ...settings, path, format: "esm" } as const;
        const { faults, dependencies, module } = session.ask({ path, texts: new Map([[path, text]]), output });
        watch(dependencies);
        for (const { severity, reason, position, hint } of faults) {
          if (severity === "warning") this.warn(formatDiagnostic(severity, reason, position, hint));
        }
        if (!module) throw errorOf(faults.filter(({ severity }) => severity === "error"));
        return { code: module.code, map: withSourcePaths(module.map, path) };
      },
    },
  };
});

/**
 * Compiles `.tensor.ts` files for a bundler. Under Vite's server and Vitest, functions compile when they are called.
 * @example
 * export default defineConfig({ plugins: [tensorc.vite({ targets: ["webgpu", "js"] })] });
 */
const tensorc: Pick<Plugins, "esbuild" | "rollup" | "vite" | "webpack"> = { esbuild, rollup, vite, webpack };

export default tensorc;
