/** Reads a Matrix Market file: a list of entries as a sparse matrix, or an array, column by column, as a tensor. */
import { type ArrayOf, bytesOf, dtypes } from "../../../ir/dtype.js";
import { shardBox } from "../../../runtime/arrays/box.js";
import { bytesIn } from "../../../runtime/arrays/elements.js";
import { formatShape } from "../../../runtime/arrays/format.js";
import { checkRowSplit, checkRowsFit, rowsKept } from "../../../runtime/sparse/from-data.js";
import { fromTriplets, partsPerValue } from "../../../runtime/sparse/host-rows.js";
import { upload, uploadShard } from "../../../runtime/tensors/from-data.js";
import { checkSplit } from "../../../runtime/tensors/options.js";
import { type LoadRequest, type Reader, SparseRows } from "../format.js";
import { MAX_DEFLATE_RATIO } from "../input.js";
import { checkFitsInMemory } from "../part.js";
import { type Header, readBanner, readCount, readValue, refuse } from "./header.js";
import { forEachLine } from "./lines.js";

/** Where the entries go. Rows and columns count from 0. */
interface Collector {
  /** How many entries the file promises. */
  readonly count: number;
  /** The place of the entry that has these words. */
  placeOf(words: readonly string[]): readonly [row: number, column: number];
  /** Makes room for a value, and says where in `values` it goes, if this rank keeps it. */
  reserve(row: number, column: number): number | undefined;
  readonly values: ArrayOf;
  finish(): Awaited<ReturnType<Reader>>;
}

type Shape = readonly [rows: number, columns: number];

function grown<T extends ArrayOf>(array: T): T {
  checkFitsInMemory(2 * array.byteLength);
  const longer = new (array.constructor as new (length: number) => T)(2 * array.length);
  bytesIn(longer).set(bytesIn(array));
  return longer;
}

const FIRST_ROOM = 1024;

function sparseCollector({ dtype, symmetry }: Header, shape: Shape, count: number, request: LoadRequest): Collector {
  const split = checkRowSplit(request.options.split);
  const [first, kept] = rowsKept(shape[0], split, request.placement.comm);
  checkRowsFit([first, kept]);
  let [rows, columns] = [new Float64Array(FIRST_ROOM), new Float64Array(FIRST_ROOM)];
  let values: ArrayOf = new dtypes[dtype].array(FIRST_ROOM * partsPerValue(dtype));
  let [length, triangle] = [0, 0];
  const indexOn = (axis: number, word: string): number => {
    const name = axis === 0 ? "row" : "column";
    const index = readCount(word, `a ${name}`);
    return index >= 1 && index <= shape[axis]
      ? index - 1
      : refuse(`${name} ${index} is out of range: they go from 1 to ${shape[axis]}`);
  };
  return {
    count,
    placeOf(words) {
      const [row, column] = [indexOn(0, words[0]), indexOn(1, words[1])];
      const side = symmetry === "general" ? 0 : Math.sign(row - column);
      if (side * triangle < 0) {
        refuse(
          `a ${symmetry} file holds one triangle, but this entry is in the other`,
          "If it holds both, its banner should say general.",
        );
      }
      triangle ||= side;
      return [row, column];
    },
    reserve(row, column) {
      if (row < first || row >= first + kept) return undefined;
      if (length === rows.length) [rows, columns, values] = [grown(rows), grown(columns), grown(values)];
      rows[length] = row;
      columns[length] = column;
      return length++;
    },
    get values() {
      return values;
    },
    finish: () =>
      new SparseRows(
        fromTriplets({ dtype, shape, columns, values }, rows.subarray(0, length), [first, kept]),
        shape,
        split,
      ),
  };
}

function denseCollector(
  { dtype, symmetry }: Header,
  shape: Shape,
  { file, options, placement }: LoadRequest,
): Collector {
  const [height, width] = shape;
  const skipped = symmetry === "skew-symmetric" ? 1 : 0;
  const count = symmetry === "general" ? height * width : ((height - skipped) * (height - skipped + 1)) / 2;
  if (count > file.size * (file.isGzipped ? MAX_DEFLATE_RATIO : 1)) {
    refuse(`the file is cut short or damaged: it is too small for an array of shape ${formatShape(shape)}`);
  }
  const split = checkSplit(options.split, 2);
  const { start, length } = shardBox(shape, split, placement.comm.rank, placement.comm.size);
  checkFitsInMemory(length[0] * length[1] * bytesOf(dtype));
  const values = new dtypes[dtype].array(length[0] * length[1] * partsPerValue(dtype));
  const topOf = (column: number): number => (symmetry === "general" ? 0 : column + skipped);
  let next: Shape = [topOf(0), 0];
  return {
    count,
    values,
    placeOf() {
      const place = next;
      next = place[0] + 1 < height ? [place[0] + 1, place[1]] : [topOf(place[1] + 1), place[1] + 1];
      return place;
    },
    reserve(row, column) {
      const [i, j] = [row - start[0], column - start[1]];
      return i >= 0 && i < length[0] && j >= 0 && j < length[1] ? i * length[1] + j : undefined;
    },
    finish() {
      const part = { dtype, shape: [...length], data: values };
      return split === null ? upload(part, null, placement) : uploadShard(part, split, shape[split], placement);
    },
  };
}

function collectorFor(header: Header, words: readonly string[], request: LoadRequest): Collector {
  const names = ["rows", "columns", ...(header.isSparse ? ["entries"] : [])];
  if (words.length !== names.length)
    refuse(`the line of sizes needs the ${names.join(", ")}, but it has ${words.length} words`);
  const [rows, columns, count] = words.map((word, at) => readCount(word, `the number of ${names[at]}`));
  if (header.mirror && rows !== columns)
    refuse(`a ${header.symmetry} matrix is square, but this is ${rows} by ${columns}`);
  return header.isSparse
    ? sparseCollector(header, [rows, columns], count, request)
    : denseCollector(header, [rows, columns], request);
}

function takeEntry(header: Header, into: Collector, words: readonly string[]): void {
  const { isSparse, valueWords, mirror, dtype, symmetry } = header;
  const before = isSparse ? 2 : 0;
  if (words.length !== before + valueWords) {
    refuse(`an entry of this file has ${before + valueWords} numbers, but this line has ${words.length}`);
  }
  const [row, column] = into.placeOf(words);
  const put = (at: number | undefined, signs?: readonly number[]): void => {
    // A rank that does not keep the value reads it all the same, so that all report the first fault.
    for (let part = 0; part < Math.max(valueWords, 1); part++) {
      const value = readValue(words[before + part] ?? "1", signs?.[part] ?? 1, header);
      if (row === column && mirror?.[part] === -1 && Number(value) !== 0) {
        refuse(`the diagonal of a ${symmetry} matrix cannot hold ${words.slice(before).join(" ") || "an entry"}`);
      }
      if (at !== undefined) into.values[at * partsPerValue(dtype) + part] = value;
    }
  };
  put(into.reserve(row, column));
  if (mirror && row !== column) put(into.reserve(column, row), mirror);
}

export const read: Reader = async (request) => {
  let header: Header | undefined;
  let collector: Collector | undefined;
  let taken = 0;
  const lines = await forEachLine(request, (words) => {
    if (!header) header = readBanner(words, request.options.dtype);
    else if (!collector) collector = collectorFor(header, words, request);
    else if (taken++ < collector.count) takeEntry(header, collector, words);
    else refuse(`the line of sizes promises ${collector.count} entries, but this is one more`);
  });
  if (!collector)
    refuse(`line ${lines}: the file is cut short: it ends before its ${header ? "line of sizes" : "banner"}`);
  if (taken < collector.count) {
    refuse(`line ${lines}: the file is cut short: it ends after ${taken} of its ${collector.count} entries`);
  }
  return collector.finish();
};
