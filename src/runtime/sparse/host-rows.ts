/** Sparse rows on the host: putting entries in order, and adding up those that share a place. */
import { type ArrayOf, type DType, dtypes, isComplex } from "../../ir/dtype.js";

/** Whole numbers in any list. */
export type Indices = ArrayLike<number>;

/** Rows whose columns rise. Offsets are doubles, which go past 2³¹ without a bigint for each. */
export interface HostRows {
  readonly dtype: DType;
  readonly shape: readonly [rows: number, columns: number];
  readonly offsets: Float64Array;
  readonly columns: Indices;
  readonly values: ArrayOf;
}

/** A run of rows. */
export type RowRange = readonly [first: number, count: number];

export const MAX_SHORT_COLUMNS = 2 ** 31;
export const newColumns = (width: number, length: number): Int32Array | Float64Array =>
  width <= MAX_SHORT_COLUMNS ? new Int32Array(length) : new Float64Array(length);

export const partsPerValue = (dtype: DType): number => (isComplex(dtype) ? 2 : 1);

const SHORT_ROW = 24;

/** Sorts a piece of `order` by column. Equal columns keep their order, so a sum does not depend on the split. */
function sortRow(order: Float64Array, start: number, end: number, columns: Indices): void {
  let sorted = start + 1;
  while (sorted < end && columns[order[sorted - 1]] <= columns[order[sorted]]) sorted++;
  if (sorted >= end) return;
  if (end - start > SHORT_ROW) return void order.subarray(start, end).sort((a, b) => columns[a] - columns[b] || a - b);
  for (; sorted < end; sorted++) {
    const entry = order[sorted];
    let at = sorted;
    for (; at > start && columns[order[at - 1]] > columns[entry]; at--) order[at] = order[at - 1];
    order[at] = entry;
  }
}

type Entries = Omit<HostRows, "offsets">;

/** `order` lists the entries row by row, and `offsets` cuts it. Both are used up. */
function compress({ dtype, shape, columns, values }: Entries, offsets: Float64Array, order: Float64Array): HostRows {
  const parts = partsPerValue(dtype);
  const kept = newColumns(shape[1], order.length);
  // Bigints add up like numbers.
  const [terms, sums] = [values, new dtypes[dtype].array(parts * order.length)] as Float64Array[];
  let count = 0;
  for (let row = 0, start = 0; row < shape[0]; row++) {
    const end = offsets[row + 1];
    sortRow(order, start, end, columns);
    for (let at = start; at < end; at++) {
      const entry = order[at];
      const isRepeat = at > start && kept[count - 1] === columns[entry];
      if (!isRepeat) kept[count++] = columns[entry];
      for (let part = 0; part < parts; part++) {
        const [to, term] = [(count - 1) * parts + part, terms[entry * parts + part]];
        sums[to] = !isRepeat ? term : dtype === "bool" ? sums[to] | term : sums[to] + term;
      }
    }
    offsets[row + 1] = count;
    start = end;
  }
  return { dtype, shape, offsets, columns: kept.subarray(0, count), values: sums.subarray(0, count * parts) };
}

/** Some rows of a matrix whose entries come row by row, but in any order within one. */
export function fromCompressed(entries: Entries, indptr: Indices, [first, count]: RowRange): HostRows {
  const offsets = new Float64Array(count + 1);
  for (let row = 0; row <= count; row++) offsets[row] = indptr[first + row] - indptr[first];
  const order = new Float64Array(offsets[count]);
  for (let at = 0; at < order.length; at++) order[at] = indptr[first] + at;
  return compress({ ...entries, shape: [count, entries.shape[1]] }, offsets, order);
}

/** Some rows of a matrix whose entries come in any order. */
export function fromTriplets(entries: Entries, rows: Indices, [first, count]: RowRange): HostRows {
  // Shifted by one, so that placing the entries moves each row's start to its end.
  const cursors = new Float64Array(count + 2);
  const isKept = (entry: number): boolean => rows[entry] >= first && rows[entry] < first + count;
  for (let entry = 0; entry < rows.length; entry++) if (isKept(entry)) cursors[rows[entry] - first + 2]++;
  for (let row = 2; row < cursors.length; row++) cursors[row] += cursors[row - 1];
  const order = new Float64Array(cursors[count + 1]);
  for (let entry = 0; entry < rows.length; entry++)
    if (isKept(entry)) order[cursors[rows[entry] - first + 1]++] = entry;
  return compress({ ...entries, shape: [count, entries.shape[1]] }, cursors.subarray(0, count + 1), order);
}

/** The elements that are not 0, of some rows of a dense matrix. */
export function fromDense(dense: Omit<Entries, "columns">, [first, count]: RowRange): HostRows {
  const { dtype, values: elements } = dense;
  const [parts, width] = [partsPerValue(dtype), dense.shape[1]];
  const offsets = new Float64Array(count + 1);
  const places: number[] = [];
  for (let row = 0; row < count; row++) {
    for (let at = (first + row) * width; at < (first + row + 1) * width; at++) {
      if (Number(elements[at * parts]) !== 0 || Number(elements[at * parts + parts - 1]) !== 0) places.push(at);
    }
    offsets[row + 1] = places.length;
  }
  const values = new dtypes[dtype].array(parts * places.length);
  for (let at = 0; at < values.length; at++)
    values[at] = elements[places[Math.floor(at / parts)] * parts + (at % parts)];
  return { dtype, shape: [count, width], offsets, columns: places.map((at) => at % width), values };
}
