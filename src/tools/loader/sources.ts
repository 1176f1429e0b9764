import { fileURLToPath, pathToFileURL } from "node:url";
import { isFile } from "../paths.js";

export const TYPESCRIPT_URL = /^file:[^?#]*\.m?ts([?#]|$)/;

/**
 * The `x.ts` that `./x.js` or `./x` stands for. TypeScript means the source even where a built `x.js` lies beside it,
 * and JavaScript means it only where there is none.
 */
export function typeScriptSource(specifier: string, parentUrl: string): string | undefined {
  const named = new URL(specifier, parentUrl);
  if (!TYPESCRIPT_URL.test(parentUrl) && isFile(named)) return undefined;
  const source = new URL(named);
  source.pathname = /\.m?js$/.test(named.pathname) ? named.pathname.replace(/js$/, "ts") : `${named.pathname}.ts`;
  return isFile(source) ? source.href : undefined;
}

/** The file that `paths` in tsconfig.json gives for an import in a TypeScript file. It loads the compiler, so it is slow. */
export async function aliasedSource(specifier: string, parentUrl: string): Promise<string | undefined> {
  if (!TYPESCRIPT_URL.test(parentUrl)) return undefined;
  const { lookUpAlias } = await import("../../compiler/rewrite/aliases.js");
  // TypeScript prefers the declarations of a JavaScript file to the file itself.
  const path = lookUpAlias(specifier, fileURLToPath(parentUrl)).path?.replace(/\.d\.([cm]?)ts$/, ".$1js");
  return path && pathToFileURL(path).href;
}
