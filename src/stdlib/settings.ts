/** Checks of the plain values with which a user sets up a layer, an optimizer or a loader. */
import { TensorcError } from "../ir/error.js";
import { describe } from "../runtime/arrays/format.js";

/** `what` names the setting, and `wanted` completes "it must be …". */
export function requireThat(holds: boolean, what: string, wanted: string, value: unknown, hint?: string): void {
  if (!holds) throw new TensorcError(`${what} must be ${wanted}, but it is ${describe(value)}`, undefined, hint);
}

export function count(value: unknown, what: string, least = 1): number {
  requireThat(Number.isSafeInteger(value) && Number(value) >= least, what, `a whole number from ${least} up`, value);
  return value as number;
}

export function amount(value: unknown, what: string): number {
  requireThat(Number.isFinite(value) && Number(value) >= 0, what, "a finite number from 0 up", value);
  return value as number;
}

export function share(value: unknown, what: string): number {
  requireThat(typeof value === "number" && value >= 0 && value < 1, what, "at least 0 and below 1", value);
  return value as number;
}

/** Requires each of these options to be of a type, if it is given. */
export function optional<Options extends object>(
  type: "function" | "boolean",
  caller: string,
  options: Options,
  names: readonly (keyof Options & string)[],
): void {
  for (const name of names) {
    const value = options[name];
    requireThat(value === undefined || typeof value === type, `${name} of ${caller}`, `a ${type}`, value);
  }
}
