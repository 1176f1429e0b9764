/** Says which records of a table are rows of data, and what their cells are. */
import { TensorcError } from "../../../ir/error.js";
import { describe } from "../../../runtime/arrays/format.js";
import type { FileRequest } from "../format.js";
import { spell } from "../options.js";
import { textBlocks } from "../text.js";
import type { TableLayout } from "./layout.js";
import { type TextRecord, filledCells, filledWidth, isEmptyRow, isLoneEmptyCell, splitCells } from "./records.js";

export async function* blocksOf({ file, options, progress }: FileRequest): AsyncGenerator<Buffer> {
  for await (const block of textBlocks(file, options.encoding)) {
    progress(file.position / file.size);
    yield block;
  }
}

/** Nothing for a comment, a blank line, or an empty row that is not kept. */
export function cellsOf(record: TextRecord, layout: TableLayout, { options }: FileRequest): string[] | undefined {
  if (record.isComment) return undefined;
  const { text, line } = record;
  const { delimiter, width } = layout;
  const cells = splitCells(text, delimiter);
  const filled = filledWidth(cells);
  if (filled === 0) {
    const isKept = options.keepEmptyRows ? isEmptyRow(record, layout) : isLoneEmptyCell(record, layout);
    return isKept ? Array<string>(width).fill("") : undefined;
  }
  if (cells.length >= width && filled <= width) return cells;
  if (layout.isAligned && filledCells(cells).length === width) return filledCells(cells);

  const count = cells.length < width ? cells.length : filled;
  const row = `the row ${describe(text)} has ${count} ${count === 1 ? "cell" : "cells"}`;
  const isFirstOdd = !layout.names && layout.sample.slice(1).every((other) => other.length === cells.length);
  throw new TensorcError(
    `line ${line}, column ${Math.min(count, width) + 1}: ${row}, but the table is ${width} wide`,
    undefined,
    isFirstOdd
      ? `If line ${layout.firstLine} is no data, pass ${spell(options, "skipRows", layout.firstLine)}.`
      : undefined,
  );
}
