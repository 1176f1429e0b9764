/** Finds the columns that the user asks for. */
import { TensorcError } from "../../../ir/error.js";
import { describe } from "../../../runtime/arrays/format.js";
import { listNames } from "../failure.js";
import { type Column, type TableOptions, spell } from "../options.js";

const loosely = (name: string): string => name.normalize().replace(/\s+/g, " ").trim().toLowerCase();

function positionsByName(names: readonly string[]): Map<string, number[]> {
  const positions = new Map<string, number[]>();
  for (const [at, name] of names.entries()) {
    if (!positions.has(name)) positions.set(name, []);
    positions.get(name)?.push(at);
  }
  return positions;
}

/** Looks up the positions with exactly a name, or else those that differ from it only in letter case and spacing. */
export function columnFinder(names: readonly string[]): (name: string) => readonly number[] {
  const exact = positionsByName(names);
  let loose: Map<string, number[]> | undefined;
  return (name) => {
    if (!exact.has(name)) loose ??= positionsByName(names.map(loosely));
    return exact.get(name) ?? loose?.get(loosely(name)) ?? [];
  };
}

/** The positions of the option `columns`, or else all. */
export function wantedColumns(options: TableOptions, width: number, names: readonly string[] | undefined): number[] {
  const find = columnFinder(names ?? []);
  const positionOf = (column: Column): number => {
    if (typeof column === "number") {
      if (column >= -width && column < width) return column < 0 ? column + width : column;
      throw new TensorcError(`it has no column at position ${column}: positions run from 0 to ${width - 1}`);
    }
    if (!names) throw new TensorcError(`it has no column ${describe(column)}, as it has no header`);
    const found = find(column);
    if (found.length === 1) return found[0];
    if (found.length > 1)
      throw new TensorcError(`the columns at positions ${found.join(" and ")} are all named ${describe(column)}`);
    const hint = names.some((name) => /[^ -~]/.test(name))
      ? `If these look garbled, name the file's code page, as in ${spell(options, "encoding", "windows-1251")}.`
      : undefined;
    throw new TensorcError(`it has no column ${describe(column)}; it has ${listNames(names)}`, undefined, hint);
  };
  return [options.columns ?? [...Array(width).keys()]].flat().map(positionOf);
}
