import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { TransformFailure } from "esbuild";
import { TensorcError } from "../../ir/error.js";
import { readCache, writeCache } from "../../runtime/cache/disk-cache.js";
import { displayPath, isFile } from "../paths.js";

interface Translation {
  readonly code: string;
  readonly map: string;
  /** Other files that it was made from. */
  readonly dependencies: readonly string[];
}

interface CacheEntry {
  readonly module: string;
  readonly dependencyHashes: readonly (readonly [path: string, hash: string])[];
}

export interface Translated {
  /** JavaScript, with its source map inline. */
  readonly module: string;
  /** Other files that it was made from. */
  readonly dependencies: readonly string[];
}

/** Translates a `.ts` or `.tensor.ts` file, or `text` in its place. A cache hit loads no compiler. */
export async function translate(path: string, text = readFileSync(path, "utf8")): Promise<Translated> {
  const source = text.replace(/^\uFEFF/, "");
  const shownPath = displayPath(path);
  const key = [process.versions.node, path, shownPath, source];

  const stored = readCache("module", key);
  const entry = stored && (JSON.parse(new TextDecoder().decode(stored)) as CacheEntry);
  if (entry?.dependencyHashes.every(([dependency, hash]) => hashOf(dependency) === hash)) return opened(entry);

  const { code, map, dependencies } = await (path.endsWith(".tensor.ts") ? stage : stripTypes)(source, shownPath);
  const made: CacheEntry = {
    module: `${code}\n${inlineSourceMap(map, path)}`,
    dependencyHashes: dependencies.map((dependency) => [resolve(dependency), hashOf(dependency)]),
  };
  writeCache("module", key, Buffer.from(JSON.stringify(made)));
  return opened(made);
}

const opened = ({ module, dependencyHashes }: CacheEntry): Translated => ({
  module,
  dependencies: dependencyHashes.map(([path]) => path),
});

async function stage(source: string, path: string): Promise<Translation> {
  const { rewrite } = await import("../../compiler/rewrite/index.js");
  return rewrite(source, path);
}

async function stripTypes(source: string, path: string): Promise<Translation> {
  const { transform } = await import("esbuild");
  try {
    const target = `node${process.versions.node}`;
    const { code, map } = await transform(source, { loader: "ts", sourcefile: path, sourcemap: true, target });
    return { code, map, dependencies: [] };
  } catch (error) {
    const [first] = (error as Partial<TransformFailure>).errors ?? [];
    if (!first?.location) throw error;
    const { line, column: byte, length, lineText } = first.location;
    const column = Buffer.from(lineText).subarray(0, byte).toString().length + 1;
    throw new TensorcError(first.text, { file: path, line, column, length, lineText });
  }
}

function inlineSourceMap(map: string, path: string): string {
  const located = { ...(JSON.parse(map) as object), sources: [pathToFileURL(path).href] };
  return `//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(located)).toString("base64")}`;
}

function hashOf(path: string): string {
  return isFile(path) ? createHash("sha256").update(readFileSync(path)).digest("hex") : "absent";
}
