/** What a program learns from its host when it runs, so that one compilation serves every machine. */
import type { Expr } from "../expr.js";
import { defineScalarOp, integral } from "../scalar-op.js";

function hostProperty(name: string, least: number): Expr {
  return defineScalarOp({ name: `host.${name}`, arity: 0, type: integral, bounds: () => [least, Infinity] })();
}

export const THREADS = hostProperty("threads", 1);
export const RANK = hostProperty("rank", 0);
export const RANKS = hostProperty("ranks", 1);
/** The size of a core's second-level cache. */
export const CACHE_BYTES = hostProperty("cacheBytes", 2 ** 18);
