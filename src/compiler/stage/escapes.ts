// A traced value means nothing once its trace has ended. One that was stored outside the function is taken back.
import { TensorcError } from "../../ir/error.js";
import { TracedNumber, TracedTensor } from "../trace/index.js";
import { type Contents, contentsOf, isObject, restore } from "./containers.js";
import { type Footprint, observe } from "./journal.js";
import type { Site } from "./positions.js";
import { Conflict, Optional, isTensor } from "./values.js";

const memberSites = new WeakMap<object, Map<unknown, Site>>();
const callResults = new WeakSet<object>();

/** Notes where a member was assigned, for a warning. */
export function noteMember(object: unknown, key: PropertyKey, at: Site): void {
  if (!isObject(object)) return;
  if (!memberSites.has(object)) memberSites.set(object, new Map());
  memberSites.get(object)!.set(String(key), at);
}

/** Code that was not rewritten may have made this object just now, so storing into it is no cause for a warning. */
export function noteCallResult(result: unknown): void {
  if (isObject(result) && !isTensor(result)) callResults.add(result);
}

/** The first traced tensor or number in a value. */
export function tracedIn(value: unknown): object | undefined {
  const reached = new Set([value]);
  for (const part of reached) {
    if (typeof part !== "object" || part === null) continue;
    if ([TracedTensor, TracedNumber, Optional, Conflict].some((kind) => part instanceof kind)) return part;
    if (isTensor(part) || ArrayBuffer.isView(part)) continue;
    for (const inner of contentsOf(part).values()) if (typeof inner === "object") reached.add(inner);
  }
  return undefined;
}

/** Runs a function that is being traced. What it stores in `given`, the containers among its arguments, stays. */
export function takingBackEscapes<Result>(
  given: ReadonlySet<object>,
  body: () => Result,
): { result: Result; warnings: TensorcError[] } {
  const warnings: TensorcError[] = [];
  const result = observe(body, (footprint) => warnings.push(...takeBack(footprint, given)));
  return { result, warnings };
}

function takeBack({ cells, containers }: Footprint, given: ReadonlySet<object>): TensorcError[] {
  const warnings: TensorcError[] = [];
  for (const [object, { before, at }] of containers) {
    if (given.has(object)) continue;
    const after = contentsOf(object);
    const escaped = [...after].filter(([key, value]) => !Object.is(before.get(key), value) && tracedIn(value));
    if (escaped.length === 0) continue;
    restore(object, without(new Set(escaped.map(([key]) => key)), before, after, Array.isArray(object)));
    // An object that has held traced values all along was made in the trace, whoever made it.
    if (callResults.has(object) || [...before].some(([key, value]) => tracedIn(value) && tracedIn(after.get(key))))
      continue;
    for (const [key, value] of escaped)
      warnings.push(warning(value, memberSites.get(object)?.get(isObject(key) ? key : String(key)) ?? at));
  }
  for (const [cell, { before, at }] of cells) {
    if (cell.tensor || (cell.owner && given.has(cell.owner)) || !tracedIn(cell.get()) || tracedIn(before)) continue;
    warnings.push(warning(cell.get(), at));
    cell.set(before);
  }
  return warnings;
}

/** `after`, with these keys as they were before. */
function without(keys: ReadonlySet<unknown>, before: Contents, after: Contents, isArray: boolean): Contents {
  const kept = [...after]
    .filter(([key]) => !keys.has(key) || before.has(key))
    .map(([key, value]) => [key, keys.has(key) ? before.get(key) : value] as const);
  return new Map(isArray ? kept.map(([, value]) => value).entries() : kept);
}

function warning(value: unknown, at: Site): TensorcError {
  const what = tracedIn(value) instanceof TracedNumber ? "a run-time number" : "a traced tensor";
  return new TensorcError(
    `${what} is stored outside the compiled function here, so it is taken back when tracing ends`,
    at,
    'Return it, or assign it to a member of an argument. To update a tensor from outside, assign to x["..."].',
  );
}
