/** Finds the kernels that need only one copy of their code, such as a step before a loop and the same step in it. */
import type { Kernel } from "./kernel.js";

type Fields = Readonly<Record<string, unknown>>;

const LABELS = new Set(["id", "name", "positions"]);

const isObject = (part: unknown): part is Fields => typeof part === "object" && part !== null;

export class DistinctKernels {
  readonly all: Kernel[] = [];
  readonly #byDigest = new Map<number, number[]>();
  readonly #byStages = new Map<Kernel["stages"], number>();

  /** The place in `all` of this kernel, or of an earlier one that is like it. */
  numberOf(kernel: Kernel): number {
    const number = this.#byStages.get(kernel.stages) ?? this.#find(kernel);
    this.#byStages.set(kernel.stages, number);
    return number;
  }

  #find(kernel: Kernel): number {
    const digest = digestOf(kernel);
    const candidates = this.#byDigest.get(digest) ?? [];
    const known = candidates.find((at) => twinsIn(this.all[at], kernel));
    if (known !== undefined) return known;
    this.#byDigest.set(digest, [...candidates, this.all.length]);
    return this.all.push(kernel) - 1;
  }
}

/** The same for things that are alike. It spares comparing each with all the others. */
export function digestOf(whole: object): number {
  const seen = new Set<unknown>();
  const waiting: unknown[] = [whole];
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

/** If two kernels or nodes differ only in names and source lines: what the second has for each part of the first. */
export function twinsIn(first: object, second: object): ReadonlyMap<object, object> | undefined {
  // Expressions and arrays must pair off one to one.
  const twins = new Map<object, object>();
  const [paired, twinsOfSecond] = [new Set<unknown>(), new Map<unknown, unknown>()];
  const waiting: [unknown, unknown][] = [[first, second]];
  for (const [a, b] of waiting) {
    if (!isObject(a) || !isObject(b)) {
      if (Object.is(a, b)) continue;
      return undefined;
    }
    if (a.routine !== b.routine) return undefined;
    if ("id" in a) {
      if (paired.has(a.id) || twinsOfSecond.has(b.id)) {
        if (twinsOfSecond.get(b.id) === a.id) continue;
        return undefined;
      }
      paired.add(a.id);
      twinsOfSecond.set(b.id, a.id);
      twins.set(a, b);
    }
    const keys = Object.keys(a);
    if (keys.length !== Object.keys(b).length) return undefined;
    for (const key of keys) if (!LABELS.has(key) && key !== "routine") waiting.push([a[key], b[key]]);
  }
  return twins;
}
