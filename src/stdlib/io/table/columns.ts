/** Finds the columns that the user asks for. */
import { TensorcError } from "../../../ir/error.js";
import { describe } from "../../../runtime/arrays/format.js";
import { listNames } from "../failure.js";
import type { Column } from "../options.js";

const loosely = (name: string): string => name.normalize().replace(/\s+/g, " ").trim().toLowerCase();

/** The positions with exactly this name, or else those that differ from it only in letter case and spacing. */
export function findColumn(names: readonly string[], name: string): number[] {
  const exact = [...names.keys()].filter((at) => names[at] === name);
  return exact.length > 0 ? exact : [...names.keys()].filter((at) => loosely(names[at]) === loosely(name));
}

export function positionOf(column: Column, width: number, names: readonly string[] | undefined): number {
  if (typeof column === "number") {
    if (column >= -width && column < width) return column < 0 ? column + width : column;
    throw new TensorcError(`it has no column at position ${column}: positions run from 0 to ${width - 1}`);
  }
  if (!names) throw new TensorcError(`it has no column ${describe(column)}, as it has no header`);
  const found = findColumn(names, column);
  if (found.length === 1) return found[0];
  if (found.length > 1)
    throw new TensorcError(`the columns at positions ${found.join(" and ")} are all named ${describe(column)}`);
  const hint = names.some((name) => /[^ -~]/.test(name))
    ? "If these look garbled, pass the file's encoding."
    : undefined;
  throw new TensorcError(`it has no column ${describe(column)}; it has ${listNames(names)}`, undefined, hint);
}
