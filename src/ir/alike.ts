/** Finds the kernels that need only one copy of their code, such as a step before a loop and the same step in it. */
import type { Kernel } from "./kernel.js";

type Fields = Readonly<Record<string, unknown>>;

const LABELS = new Set(["id", "name", "positions"]);

const isObject = (part: unknown): part is Fields => typeof part === "object" && part !== null;

export class DistinctKernels {
  readonly all: Kernel[] = [];
  readonly #byDigest = new Map<number, number[]>();

  /** The place in `all` of this kernel, or of an earlier one that is like it. */
  numberOf(kernel: Kernel): number {
    const digest = digestOf(kernel);
    const candidates = this.#byDigest.get(digest) ?? [];
    const known = candidates.find((at) => areAlike(this.all[at], kernel));
    if (known !== undefined) return known;
    this.#byDigest.set(digest, [...candidates, this.all.length]);
    return this.all.push(kernel) - 1;
  }
}

/** The same for kernels that are alike. It spares comparing each kernel with all the others. */
function digestOf(kernel: Kernel): number {
  const seen = new Set<unknown>();
  const waiting: unknown[] = [kernel];
  let digest = 0;
  for (const part of waiting) {
    if (isObject(part)) {
      if ("id" in part && seen.has(part.id)) continue;
      seen.add(part.id);
      for (const key of Object.keys(part)) if (!LABELS.has(key) && key !== "routine") waiting.push(part[key]);
    } else if (typeof part === "number" || typeof part === "bigint" || typeof part === "string") {
      const text = String(part);
      for (let at = 0; at < text.length; at++) digest = (Math.imul(digest, 31) + text.charCodeAt(at)) | 0;
    }
  }
  return digest;
}

/** Whether two kernels differ only in their names and source lines. */
function areAlike(first: Kernel, second: Kernel): boolean {
  // Expressions and arrays must pair off one to one.
  const [twinsOfFirst, twinsOfSecond] = [new Map<unknown, unknown>(), new Map<unknown, unknown>()];
  const waiting: [unknown, unknown][] = [[first, second]];
  for (const [a, b] of waiting) {
    if (!isObject(a) || !isObject(b)) {
      if (Object.is(a, b)) continue;
      return false;
    }
    if (a.routine !== b.routine) return false;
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
    for (const key of keys) if (!LABELS.has(key) && key !== "routine") waiting.push([a[key], b[key]]);
  }
  return true;
}
