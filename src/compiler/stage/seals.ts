// When run time decides which object a variable holds, staging gives it a copy. A change to the copy would not show in
// the original, nor the other way round, so both are sealed for the rest of the trace.
import { TensorcError } from "../../ir/error.js";
import { type Trace, currentTrace, isTracing } from "../trace/index.js";
import type { Cell } from "./journal.js";
import type { Site } from "./positions.js";

const seals = new WeakMap<object, Trace>();
const chosen = new WeakSet<object>();
const postponed = new WeakMap<Cell, object[]>();

/** Marks the new object, or tensor, that stands for a run-time choice between others. */
export function markChosen<T extends object>(copy: T): T {
  chosen.add(copy);
  return copy;
}

export const isChosen = (value: unknown): boolean => chosen.has(value as object);

/** `holder` is the cell that gets the copy. */
export function seal(objects: readonly object[], holder: Cell): void {
  const waiting = postponed.get(holder);
  if (waiting) waiting.push(...objects);
  else for (const object of objects) seals.set(object, currentTrace());
}

/** Nothing runs after a `return`, so the rest of a function may still change what it returned early. */
export function postponeSeals(holder: Cell): void {
  if (isTracing()) postponed.set(holder, []);
}

export function applySeals(holder: Cell): void {
  for (const object of postponed.get(holder) ?? []) seals.set(object, currentTrace());
}

export function isSealed(object: unknown): boolean {
  return typeof object === "object" && object !== null && isTracing() && seals.get(object) === currentTrace();
}

export function refuseIfSealed(object: unknown, at: Site): void {
  if (!isSealed(object)) return;
  const reason = "this cannot be changed in place, since which object a variable holds is decided at run time";
  throw new TensorcError(reason, at, "Assign a changed copy instead, as in state = { ...state, step }.");
}
