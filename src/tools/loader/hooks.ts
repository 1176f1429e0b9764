// Node's module hooks. They run on a thread of their own.
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { TYPESCRIPT_URL, aliasedSource, typeScriptSource } from "./sources.js";
import { translate } from "./translate.js";

const PATH_SPECIFIER = /^(\.\.?\/|\/|file:)/;

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (PATH_SPECIFIER.test(specifier) && context.parentURL?.startsWith("file:")) {
    return next(typeScriptSource(specifier, context.parentURL) ?? specifier, context);
  }
  try {
    return await next(specifier, context);
  } catch (error) {
    if (!/^tensorc(\/|$)/.test(specifier)) {
      const source = context.parentURL && (await aliasedSource(specifier, context.parentURL));
      if (!source) throw error;
      return next(source, context);
    }
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    // No project around the file has tensorc, so it gets this copy.
    return next(specifier, { ...context, parentURL: import.meta.url });
  }
};

/** TypeScript is always an ES module here, whatever the nearest package.json says. */
export const load: LoadHook = async (url, context, next) => {
  if (!TYPESCRIPT_URL.test(url)) return next(url, context);
  return { format: "module", source: (await translate(fileURLToPath(url))).module, shortCircuit: true };
};
