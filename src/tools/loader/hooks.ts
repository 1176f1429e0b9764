// Node's module hooks. They run on a thread of their own.
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { isFile } from "../paths.js";
import { translate } from "./translate.js";

const TYPESCRIPT_URL = /^file:[^?#]*\.m?ts([?#]|$)/;
const PATH_SPECIFIER = /^(\.\.?\/|\/|file:)/;

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (PATH_SPECIFIER.test(specifier) && context.parentURL?.startsWith("file:")) {
    return next(typeScriptSource(specifier, context.parentURL) ?? specifier, context);
  }
  if (!/^tensorc(\/|$)/.test(specifier)) return next(specifier, context);
  try {
    return await next(specifier, context);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    // No project around the file has tensorc, so it gets this copy.
    return next(specifier, { ...context, parentURL: import.meta.url });
  }
};

/** TypeScript is always an ES module here, whatever the nearest package.json says. */
export const load: LoadHook = async (url, context, next) => {
  if (!TYPESCRIPT_URL.test(url)) return next(url, context);
  return { format: "module", source: await translate(fileURLToPath(url)), shortCircuit: true };
};

/**
 * The `x.ts` that `./x.js` or `./x` stands for. TypeScript means the source even where a built `x.js` lies beside it,
 * and JavaScript means it only where there is none.
 */
function typeScriptSource(specifier: string, parentUrl: string): string | undefined {
  const named = new URL(specifier, parentUrl);
  if (!TYPESCRIPT_URL.test(parentUrl) && isFile(named)) return undefined;
  const source = new URL(named);
  source.pathname = /\.m?js$/.test(named.pathname) ? named.pathname.replace(/js$/, "ts") : `${named.pathname}.ts`;
  return isFile(source) ? source.href : undefined;
}
