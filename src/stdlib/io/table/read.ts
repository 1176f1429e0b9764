/** Reads this rank's part of a table: CSV, TSV or columns between spaces. */
import { TensorcError } from "../../../ir/error.js";
import { shardLength, shardStart } from "../../../runtime/arrays/shard.js";
import { defaultFloat } from "../../../runtime/tensors/default-float.js";
import { checkSplit } from "../../../runtime/tensors/options.js";
import type { LoadRequest, Reader } from "../format.js";
import { spell } from "../options.js";
import { blankTensor } from "../part.js";
import { CellReader, type Decimal, MarkNeeded, decimalInSample, markIn } from "./cell-reader.js";
import { wantedColumns } from "./columns.js";
import { warnOfComment } from "./doubts.js";
import { type TableLayout, findLayout } from "./layout.js";
import type { DecimalMark } from "./number.js";
import { type Cursor, type TextRecord, isEmptyRow, walkRecords } from "./records.js";
import { RowStore } from "./row-store.js";
import { blocksOf, cellsOf } from "./rows.js";
import { Skimmer } from "./skim.js";

const TOTAL = /^totals?:?$/i;

/** The cells that a pass keeps. It ends after row `end`, or with the file. */
interface Selection {
  readonly columns: readonly number[];
  readonly start: number;
  readonly end: number;
}

async function searchForMark(request: LoadRequest, layout: TableLayout, columns: readonly number[]): Promise<Decimal> {
  let mark: DecimalMark | undefined;
  const visit = (record: TextRecord): boolean =>
    (mark = markIn(cellsOf(record, layout, request) ?? [], columns)) !== undefined;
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
  const reader = new CellReader(request.options.dtype ?? defaultFloat(), decimal, layout, request);
  const store = new RowStore(reader.dtype, columns.length);
  const skimmer = new Skimmer(layout, columns, reader, store);
  let count = 0;
  let firstEmpty: { readonly line: number; readonly rowsAbove: number } | undefined;

  const skim = (cursor: Cursor): void => {
    if (count < start) count += skimmer.skim(cursor, start - count, false);
    if (count >= start) count += skimmer.skim(cursor, end - count, true);
  };
  const visit = (record: TextRecord): boolean => {
    if (count === end) return true;
    const cells = cellsOf(record, layout, request);
    if (record.isComment && layout.isDoubtful(record.text)) warnOfComment(record, request);
    if (!cells && !firstEmpty && count > 0 && isEmptyRow(record, layout))
      firstEmpty = { line: record.line, rowsAbove: count };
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
  if (firstEmpty && firstEmpty.rowsAbove < count) {
    const remedy = `pass ${spell(request.options, "keepEmptyRows", true)} to keep them as NaN`;
    request.warn("empty row", `line ${firstEmpty.line} and any other row of only empty cells were left out; ${remedy}`);
  }
  return { store, count };
}

export const read: Reader = async (request) => {
  const { options, placement } = request;
  const { rank, size } = placement.comm;
  const isVector = options.columns !== undefined && !Array.isArray(options.columns);
  const split = checkSplit(options.split, isVector ? 1 : 2);
  const layout = await findLayout(request);
  const columns = wantedColumns(options, layout.width, layout.names);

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

  const decimal = decimalInSample(request, layout, columns);
  const { store, count } = await readRows(pass(1), layout, selection, decimal).catch(async (error: unknown) => {
    if (!(error instanceof MarkNeeded)) throw error;
    return readRows(pass(1), layout, selection, await searchForMark(request, layout, columns));
  });
  if (isCounted && count !== end) throw new TensorcError("the file changed while it was read");

  const rows = total ?? count;
  const tensor = blankTensor(
    options.dtype ?? defaultFloat(),
    isVector ? [rows] : [rows, columns.length],
    split,
    placement,
  );
  store.moveInto(tensor);
  return tensor;
};
