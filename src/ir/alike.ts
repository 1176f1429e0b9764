/** Finds the kernels that need only one copy of their code, such as a step before a loop and the same step in it. */
import type { Kernel } from "./kernel.js";

type Fields = Readonly<Record<string, unknown>>;

const LABELS = new Set(["id", "name", "positions"]);

const isObject = (part: unknown): part is Fields => typeof part === "object" && part !== null;

/** Whether two kernels differ only in their names and source lines. */
export function areAlike(first: Kernel, second: Kernel): boolean {
  // Expressions and arrays must pair off one to one.
  const [twinsOfFirst, twinsOfSecond] = [new Map<unknown, unknown>(), new Map<unknown, unknown>()];
  const waiting: [unknown, unknown][] = [[first, second]];
  for (const [a, b] of waiting) {
    if (!isObject(a) || !isObject(b)) {
      if (Object.is(a, b)) continue;
      return false;
    }
    if ("id" in a) {
      if (twinsOfFirst.has(a.id) || twinsOfSecond.has(b.id)) {
        if (twinsOfSecond.get(b.id) === a.id) continue;
        return false;
      }
      twinsOfFirst.set(a.id, b.id);
      twinsOfSecond.set(b.id, a.id);
    }
    const keys = Object.keys(a);
    if (keys.length !== Object.keys(b).length) return false;
    for (const key of keys) if (!LABELS.has(key)) waiting.push([a[key], b[key]]);
  }
  return true;
}
