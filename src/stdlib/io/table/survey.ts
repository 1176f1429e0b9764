/** Goes through a table without keeping it, to learn which of its columns hold numbers, and where they have gaps. */
import type { FileRequest } from "../format.js";
import { CellReader, decimalInSample } from "./cell-reader.js";
import { wantedColumns } from "./columns.js";
import { findLayout } from "./layout.js";
import { booleanOf, isNumber, respell } from "./number.js";
import { type TextRecord, isEmptyRow, walkRecords } from "./records.js";
import { blocksOf, cellsOf } from "./rows.js";
import { Skimmer } from "./skim.js";

/** A survey keeps only the first few lines of each kind. */
export const LINES_KEPT = 5;

export interface ColumnSurvey {
  readonly position: number;
  readonly name?: string;
  /** Whether it is a first column without a name that numbers the rows, as pandas and R write. */
  readonly isIndex: boolean;
  /** The first cell that is neither a number nor missing. The counts end there. */
  text?: { readonly line: number; readonly cell: string; readonly isAmongNumbers: boolean };
  /** Of cells that are missing or not finite. */
  gaps: number;
  readonly gapLines: number[];
}

export interface TableSurvey {
  /** Not counting the empty ones. */
  readonly rows: number;
  /** Those that the option `columns` names, or all. */
  readonly columns: readonly ColumnSurvey[];
  /** Of rows of only empty cells, if any has data below it. */
  readonly emptyLines: readonly number[];
}

const isAscending = (cells: readonly string[]): boolean =>
  cells.every((cell, at) => /^\d+$/.test(cell) && (at === 0 || Number(cell) > Number(cells[at - 1])));

export async function surveyTable(request: FileRequest): Promise<TableSurvey> {
  const layout = await findLayout(request);
  const { width, names, sample } = layout;
  const positions = wantedColumns(request.options, width, names);
  const hasIndex = width > 1 && names?.[0] === "" && isAscending(sample.map((cells) => cells[0]));
  const columns = positions.map((position): ColumnSurvey => {
    return {
      position,
      name: names?.[position] || undefined,
      isIndex: hasIndex && position === 0,
      gaps: 0,
      gapLines: [],
    };
  });

  const reader = new CellReader("float64", decimalInSample(request, layout, positions), layout, request);
  // With these, the skimmer passes just the rows that have nothing to tell.
  reader.hasSeenEmpty = false;
  reader.hasSeenRounding = true;
  let numeric = columns;
  let skimmer = new Skimmer(layout, positions, reader);
  let rows = 0;
  let rowsAboveEmpty = Infinity;
  const emptyLines: number[] = [];

  const hasNumbers = ({ position }: ColumnSurvey): boolean => sample.some((cells) => isNumber(cells[position] ?? ""));
  const examine = (column: ColumnSurvey, cell: string, line: number): void => {
    const spelling = cell === "" || reader.missing.has(cell) ? "NaN" : (respell(cell, ".") ?? respell(cell, ","));
    if (spelling === undefined && booleanOf(cell) === undefined)
      column.text = { line, cell, isAmongNumbers: rows > column.gaps + 1 || hasNumbers(column) };
    else if (spelling && !/\d/.test(spelling) && column.gaps++ < LINES_KEPT) column.gapLines.push(line);
  };
  const visit = (record: TextRecord): boolean => {
    const cells = cellsOf(record, layout, request);
    if (cells) {
      rows++;
      for (const column of numeric) examine(column, cells[column.position], record.line);
    } else if (emptyLines.length < LINES_KEPT && isEmptyRow(record, layout)) {
      rowsAboveEmpty = Math.min(rowsAboveEmpty, rows);
      emptyLines.push(record.line);
    }
    if (numeric.some(({ text }) => text)) {
      numeric = numeric.filter(({ text }) => !text);
      skimmer = new Skimmer(
        layout,
        numeric.map(({ position }) => position),
        reader,
      );
    }
    return false;
  };
  await walkRecords(blocksOf(request), layout, {
    skim: (cursor) => (rows += skimmer.skim(cursor, Infinity, true)),
    visit,
  });
  return { rows, columns, emptyLines: rowsAboveEmpty < rows ? emptyLines : [] };
}
