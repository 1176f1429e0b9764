/** The clusters as a table for the terminal. */

export interface Clusters {
  /** Of the columns. */
  readonly names: readonly string[];
  readonly sizes: readonly number[];
  readonly centers: readonly (readonly number[])[];
}

const MOST_COLUMNS = 8;

export const count = (amount: number, noun: string): string =>
  `${amount.toLocaleString("en")} ${noun}${amount === 1 ? "" : "s"}`;

/** The first few of `total` items. */
export const listOf = (first: readonly string[], total: number): string =>
  first.join(", ") + (total > first.length ? ` and ${(total - first.length).toLocaleString("en")} more` : "");

/** A file's header must not steer the terminal. */
const printable = (name: string): string => name.replace(/\p{Cc}+/gu, " ");

export function summaryOf({ names, sizes, centers }: Clusters): string {
  const shown = (cells: readonly string[]): string[] =>
    cells.length > MOST_COLUMNS ? [...cells.slice(0, MOST_COLUMNS - 1), "…"] : [...cells];
  const table = [
    ["cluster", "rows", ...shown(names).map(printable)],
    ...centers.map((center, at) => [
      String(at),
      sizes[at].toLocaleString("en"),
      ...shown(center.map((value) => String(Number(value.toPrecision(7))))),
    ]),
  ];
  const widths = table[0].map((_, column) => table.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  return table.map((row) => row.map((cell, column) => cell.padStart(widths[column])).join("  ")).join("\n");
}
