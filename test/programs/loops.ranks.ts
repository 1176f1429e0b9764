import * as t from "tensorc";
import { putGuards } from "../support/guard-pages.js";
import { seeds } from "./generate.js";
import { disagreement } from "./judge-loops.js";

export async function disagreements() {
  const isOnCpu = t.zeros([]).device === "cpu";
  const tried = seeds(6, 1);
  const found = [];
  for (const seed of tried) {
    const removeGuards = isOnCpu ? putGuards("after") : undefined;
    found.push(await disagreement(seed + 1000 * t.world.size, { splits: true, operations: 1000 }));
    removeGuards?.();
  }
  return { found: found.filter(Boolean), ranSome: tried.length > 0 };
}
