/**
 * Gustavson's algorithm: a row of the product is a sum of rows of the right factor. One pass counts each row's columns,
 * and a second adds up their terms. A row whose columns lie close together is added up in a window of them, and any
 * other in a hash table, so that memory never follows the matrix's width.
 */
import type { Assembly } from "../../compiler/sparse/assemble.js";
import { type TracedTensor, fromExpr, prefetch, traced } from "../../compiler/trace/index.js";
import { type DType, bytesOf } from "../../ir/dtype.js";
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { zeros } from "../creation.js";
import { ColumnList, listRoom } from "./column-list.tensor.js";
import { ColumnTable, emptySlots, slotsFor } from "./column-table.tensor.js";
import { type CompressedRows, startOf } from "./rows.tensor.js";
import { type Walk, forEachShare } from "./shares.tensor.js";

/** Looking through a window of so many columns for each term is still quicker than sorting. */
const MAX_SPARSENESS = 32;
const ENTRIES_AHEAD = 12;
/** A short row often reaches into a second cache line. */
const USUAL_ROW = 8;

/** The columns of `a` name rows of `b`, whose own are below `width`. */
export interface Factors {
  readonly a: CompressedRows;
  readonly b: CompressedRows;
  readonly width: number;
  /** For each row of the product, and for its end, how many terms the earlier rows have. */
  readonly termsBefore: Tensor;
  readonly terms: number;
}

function walkOver({ a, termsBefore, terms }: Factors, scratchBytes: number): Walk {
  return { rows: fromExpr(a.count), steps: terms, stepsBefore: (row) => Number(termsBefore[row]), scratchBytes };
}

/** Enough for the table or the window of any row of at most so many columns. */
const roomFor = (most: number, width: number): number =>
  Math.max(slotsFor(most), Math.min(most * MAX_SPARSENESS, width));

/** The rows of `b` lie anywhere, and finding one takes a load of its own. So this asks early for what `used` has of one. */
function prefetchAfter({ a, b }: Factors, entry: number, used: readonly Tensor[]): void {
  const last = startOf(a, fromExpr(a.count)) - 1;
  const named = (ahead: number): number => Number(a.columns[Math.min(entry + ahead, last)]);
  prefetch(b.offsets, named(2 * ENTRIES_AHEAD));
  const coming = startOf(b, named(ENTRIES_AHEAD));
  for (const vector of used) {
    prefetch(vector, coming);
    prefetch(vector, coming + USUAL_ROW);
  }
}

/** The columns between which a row of the product lies. On the way, it prefetches from `used` for later rows. */
function windowOf(factors: Factors, row: number, used: readonly Tensor[]): { low: number; span: number } {
  const { a, b, width } = factors;
  let low = width;
  let high = -1;
  const endOfRow = startOf(a, row + 1);
  for (let entry = startOf(a, row); entry < endOfRow; entry++) {
    prefetchAfter(factors, entry, used);
    const inner = Number(a.columns[entry]);
    const [start, end] = [startOf(b, inner), startOf(b, inner + 1)];
    if (start < end) {
      low = Math.min(low, Number(b.columns[start]));
      high = Math.max(high, Number(b.columns[end - 1]));
    }
  }
  return { low, span: Math.max(high - low + 1, 0) };
}

/** Visits the column of each term of a row, with its two factors. */
function forEachTerm({ a, b }: Factors, row: number, visit: (column: Tensor, left: Tensor, right: Tensor) => void) {
  const endOfRow = startOf(a, row + 1);
  for (let entry = startOf(a, row); entry < endOfRow; entry++) {
    const inner = Number(a.columns[entry]);
    const left = a.values[entry];
    const end = startOf(b, inner + 1);
    for (let other = startOf(b, inner); other < end; other++) visit(b.columns[other], left, b.values[other]);
  }
}

/** The number of entries in each row of the product. No row has more than `mostTerms` terms. */
export function countColumns(factors: Factors, mostTerms: number): TracedTensor {
  const { a, b, width, termsBefore } = factors;
  const columnType = b.columns.dtype;
  const room = roomFor(Math.min(mostTerms, width), width);
  const lengths = zeros([fromExpr(a.count)], { dtype: columnType });
  forEachShare(walkOver(factors, room * (4 + bytesOf(columnType))), (first, end) => {
    const slots = emptySlots(room, columnType);
    for (let row = first; row < end; row++) {
      const most = Math.min(Number(termsBefore[row + 1]) - Number(termsBefore[row]), width);
      const { low, span } = windowOf(factors, row, [b.columns]);
      const table = new ColumnTable(slots, row - first + 1, most);
      let length = 0;
      if (span <= most * MAX_SPARSENESS) {
        forEachTerm(factors, row, (column) => {
          const slot = Number(column) - low;
          length += Number(!table.isUsed(slot));
          table.use(slot);
        });
      } else {
        forEachTerm(factors, row, (column) => {
          const slot = table.slotFor(column);
          if (!table.isUsed(slot)) {
            table.put(slot, column);
            length++;
          }
        });
      }
      lengths[row] = length;
    }
  });
  return traced(lengths);
}

/** The product, for which `assembly` has room. No row of it has more than `longest` entries. */
export function addUp(factors: Factors, assembly: Assembly, longest: number, dtype: DType): CsrMatrix {
  const columnType = factors.b.columns.dtype;
  const room = roomFor(longest, factors.width);
  const scratchBytes = room * (4 + bytesOf(columnType) + bytesOf(dtype)) + longest * (8 + 2 * bytesOf(columnType));
  const product = (left: Tensor, right: Tensor): Tensor => left.astype(dtype) * right.astype(dtype);

  return assembly.fill(columnType, dtype, (columns, values) =>
    forEachShare(walkOver(factors, scratchBytes), (first, end) => {
      const slots = emptySlots(room, columnType);
      const sums = zeros([room], { dtype });
      const roomOfList = listRoom(longest, columnType);

      function inWindow(row: number, start: number, table: ColumnTable, low: number, span: number): void {
        for (let slot = 0; slot < span; slot++) sums[slot] = 0;
        forEachTerm(factors, row, (column, left, right) => {
          const slot = Number(column) - low;
          sums[slot] += product(left, right);
          table.use(slot);
        });
        // The last slot is in use, so what an unused one writes is always overwritten.
        let next = start;
        for (let slot = 0; slot < span; slot++) {
          columns[next] = low + slot;
          values[next] = sums[slot];
          next += Number(table.isUsed(slot));
        }
      }

      function inTable(row: number, start: number, table: ColumnTable): void {
        const list = new ColumnList(roomOfList);
        forEachTerm(factors, row, (column, left, right) => {
          const term = product(left, right);
          const slot = table.slotFor(column);
          if (table.isUsed(slot)) {
            sums[slot] += term;
          } else {
            table.put(slot, column);
            sums[slot] = term;
            list.append(column);
          }
        });
        list.forEachSorted((column, place) => {
          columns[start + place] = column;
          values[start + place] = sums[table.find(column)];
        });
      }

      for (let row = first; row < end; row++) {
        const start = startOf(assembly, row);
        const length = startOf(assembly, row + 1) - start;
        const { low, span } = windowOf(factors, row, [factors.b.columns, factors.b.values]);
        const table = new ColumnTable(slots, row - first + 1, length);
        if (span <= length * MAX_SPARSENESS) inWindow(row, start, table, low, span);
        else inTable(row, start, table);
      }
    }),
  );
}
