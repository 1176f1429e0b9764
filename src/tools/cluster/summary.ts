/** The clusters as a table for the terminal. */

export interface Clusters {
  /** Of the columns. */
  readonly names: readonly string[];
  readonly sizes: readonly number[];
  readonly centers: readonly (readonly number[])[];
}

const MOST_COLUMNS = 8;

export function summaryOf({ names, sizes, centers }: Clusters): string {
  const shown = (cells: readonly string[]): string[] =>
    cells.length > MOST_COLUMNS ? [...cells.slice(0, MOST_COLUMNS - 1), "…"] : [...cells];
  const table = [
    ["cluster", "rows", ...shown(names)],
    ...centers.map((center, at) => [
      String(at),
      sizes[at].toLocaleString("en"),
      ...shown(center.map((value) => String(Number(value.toPrecision(7))))),
    ]),
  ];
  const widths = table[0].map((_, column) => table.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  return table.map((row) => row.map((cell, column) => cell.padStart(widths[column])).join("  ")).join("\n");
}
