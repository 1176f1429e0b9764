/** Reads this rank's part of a table: CSV, TSV or columns between spaces. */
import { TensorcError } from "../../../ir/error.js";
import { describe } from "../../../runtime/arrays/format.js";
import { shardLength, shardStart } from "../../../runtime/arrays/shard.js";
import { checkSplit } from "../../../runtime/tensors/options.js";
import type { LoadRequest, Reader } from "../format.js";
import { blankTensor } from "../part.js";
import { textBlocks } from "../text.js";
import { CellReader, type Decimal, MarkNeeded } from "./cell-reader.js";
import { positionOf } from "./columns.js";
import { type TableLayout, findLayout } from "./layout.js";
import { type DecimalMark, complexParts, markShownBy } from "./number.js";
import { type Cursor, type TextRecord, filledWidth, splitCells, walkRecords } from "./records.js";
import { RowStore } from "./row-store.js";
import { Skimmer } from "./skim.js";

const TOTAL = /^totals?:?$/i;

/** The cells that a pass keeps. It ends after row `end`, or with the file. */
interface Selection {
  readonly columns: readonly number[];
  readonly start: number;
  readonly end: number;
}

async function* blocksOf({ file, options, progress }: LoadRequest): AsyncGenerator<Buffer> {
  for await (const block of textBlocks(file, options.encoding)) {
    progress(file.position / file.size);
    yield block;
  }
}

/** Nothing for a comment or a blank row. */
function cellsOf({ text, line, isComment }: TextRecord, { delimiter, width }: TableLayout): string[] | undefined {
  const cells = isComment ? [] : splitCells(text, delimiter);
  const filled = filledWidth(cells);
  if (filled === 0) return undefined;
  if (cells.length >= width && filled <= width) return cells;
  const count = cells.length < width ? cells.length : filled;
  const row = `the row ${describe(text)} has ${count} ${count === 1 ? "cell" : "cells"}`;
  throw new TensorcError(`line ${line}, column ${Math.min(count, width) + 1}: ${row}, but the table is ${width} wide`);
}

function markIn(cells: readonly string[], columns: readonly number[]): DecimalMark | undefined {
  const texts = columns.map((column) => cells[column] ?? "").filter((cell) => /[.,]/.test(cell));
  return texts
    .flatMap((cell) => complexParts(cell) ?? [cell])
    .map(markShownBy)
    .find(Boolean);
}

async function searchForMark(request: LoadRequest, layout: TableLayout, columns: readonly number[]): Promise<Decimal> {
  let mark: DecimalMark | undefined;
  const visit = (record: TextRecord): boolean => (mark = markIn(cellsOf(record, layout) ?? [], columns)) !== undefined;
  await walkRecords(blocksOf(request), layout, { visit });
  return mark ?? "absent";
}

/** One pass over the file. It gives the rows that it kept, and the number that it went through. */
async function readRows(
  request: LoadRequest,
  layout: TableLayout,
  { columns, start, end }: Selection,
  decimal: Decimal,
) {
  const reader = new CellReader(request.options.dtype ?? "float32", decimal, layout, request);
  const store = new RowStore(reader.dtype, columns.length);
  const skimmer = new Skimmer(layout, columns, reader, store);
  let count = 0;

  const skim = (cursor: Cursor): void => {
    if (count < start) count += skimmer.skim(cursor, start - count, false);
    if (count >= start) count += skimmer.skim(cursor, end - count, true);
  };
  const visit = (record: TextRecord): boolean => {
    if (count === end) return true;
    const cells = cellsOf(record, layout);
    if (!cells || count++ < start) return false;
    for (const [at, column] of columns.entries()) {
      reader.read(cells[column], record.line, column, store.block, store.offset + at * store.stride);
    }
    if (TOTAL.test(cells[0]))
      request.warn("total", `line ${record.line} looks like a row of totals, but was read as data`);
    store.commit();
    return false;
  };
  await walkRecords(blocksOf(request), layout, { skim, visit });
  return { store, count };
}

export const read: Reader = async (request) => {
  const { options, placement } = request;
  const { rank, size } = placement.comm;
  const isVector = options.columns !== undefined && !Array.isArray(options.columns);
  const split = checkSplit(options.split, isVector ? 1 : 2);
  const layout = await findLayout(request);
  const { width, names, sample } = layout;
  const allColumns = [...Array(width).keys()];
  const columns = [options.columns ?? allColumns].flat().map((column) => positionOf(column, width, names));

  const partOf = (length: number): [number, number] => {
    const start = shardStart(length, rank, size);
    return [start, start + shardLength(length, rank, size)];
  };
  // To know which rows are its own, a rank first counts them all. That is quick, as it converts nothing.
  const isCounted = split === 0 && size > 1;
  const pass = (index: number): LoadRequest =>
    isCounted ? { ...request, progress: (share) => request.progress((index + share) / 2) } : request;
  const counting = { columns: [], start: Infinity, end: Infinity };
  const total = isCounted ? (await readRows(pass(0), layout, counting, "unseen")).count : undefined;
  const [start, end] = total === undefined ? [0, Infinity] : partOf(total);
  const selection = { columns: split === 1 ? columns.slice(...partOf(columns.length)) : columns, start, end };

  const markInSample = (among: readonly number[]): DecimalMark | undefined =>
    markIn(sample.find((cells) => markIn(cells, among)) ?? [], among);
  const decimal = options.decimal ?? markInSample(columns) ?? markInSample(allColumns) ?? "unseen";
  const { store, count } = await readRows(pass(1), layout, selection, decimal).catch(async (error: unknown) => {
    if (!(error instanceof MarkNeeded)) throw error;
    return readRows(pass(1), layout, selection, await searchForMark(request, layout, columns));
  });
  if (isCounted && count !== end) throw new TensorcError("the file changed while it was read");

  const rows = total ?? count;
  const tensor = blankTensor(options.dtype ?? "float32", isVector ? [rows] : [rows, columns.length], split, placement);
  store.moveInto(tensor);
  return tensor;
};
