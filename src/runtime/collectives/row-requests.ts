/** Works out who needs which rows of a split axis, where that depends on data. */
import { bytesIn } from "../arrays/elements.js";
import { elementCount, shardStart } from "../arrays/shard.js";
import { allocate } from "../devices/allocate.js";
import { type Storage, release } from "../devices/device.js";
import { type Part, type Site, allToAllRows } from "./primitives.js";

const WORD = 2 ** 32;
/** A table with an entry for every row is faster than sorting, unless the axis is this many times longer than the list. */
const MAX_SPARSENESS = 16;

/** The elements of an `int64` array, without making a bigint of each. */
export function readWholeNumbers({ device }: Site, { storage, shape }: Part): Float64Array {
  const numbers = new Float64Array(elementCount(shape));
  const bytes = device.bytesOf(storage, 8 * numbers.length);
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, 2 * numbers.length);
  for (let at = 0; at < numbers.length; at++) numbers[at] = words[2 * at + 1] * WORD + (words[2 * at] >>> 0);
  return numbers;
}

function store({ device }: Site, elements: Int32Array): Storage {
  const storage = allocate(device, elements.byteLength);
  device.bytesOf(storage, elements.byteLength).set(bytesIn(elements));
  return storage;
}

const storeWholeNumbers = (site: Site, numbers: ArrayLike<number>): Storage => store(site, wholeNumberWords(numbers));

/** The memory of an `int64` array of `length`, which starts with these numbers. None is negative. */
export function wholeNumberWords(numbers: ArrayLike<number>, length = numbers.length): Int32Array {
  const words = new Int32Array(2 * length);
  for (let at = 0; at < numbers.length; at++) {
    words[2 * at] = numbers[at];
    words[2 * at + 1] = numbers[at] / WORD;
  }
  return words;
}

/** The first place in a rising list whose item is not below `item`. */
function placeOf(sorted: Float64Array, item: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < item) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The distinct rows in rising order, and the place among those of each given one. A negative row names none. */
function distinctRows(rows: Float64Array, length: number): { distinct: Float64Array; positions: Int32Array } {
  const positions = new Int32Array(rows.length);
  if (length > MAX_SPARSENESS * rows.length) {
    const distinct = rows.toSorted().filter((row, at, sorted) => row >= 0 && row < length && row !== sorted[at - 1]);
    for (let at = 0; at < rows.length; at++) positions[at] = placeOf(distinct, rows[at]);
    return { distinct, positions };
  }
  const places = new Int32Array(length);
  for (let at = 0; at < rows.length; at++) if (rows[at] >= 0) places[rows[at]] = 1;
  const distinct = new Float64Array(Math.min(length, rows.length));
  let count = 0;
  for (let row = 0; row < length; row++) if (places[row]) distinct[(places[row] = count++)] = row;
  for (let at = 0; at < rows.length; at++) if (rows[at] >= 0) positions[at] = places[rows[at]];
  return { distinct: distinct.subarray(0, count), positions };
}

/**
 * Gives how many distinct rows this rank asks for, how many it is asked for, each given row's place among the first,
 * the rows of its own part that are asked for, and how many it asks of each rank and is asked for by each.
 */
export function requestRows(site: Site, rows: Part, length: number, rowsEach = 1): (Storage | number)[] {
  const { size } = site.comm;
  const { distinct, positions } = distinctRows(readWholeNumbers(site, rows), length * rowsEach);
  const starts = Array.from({ length: size + 1 }, (_, rank) => shardStart(length, rank, size) * rowsEach);
  const cuts = starts.map((start) => placeOf(distinct, start));
  const asked = cuts.slice(1).map((end, owner) => end - cuts[owner]);
  asked.forEach((_, owner) => {
    for (let at = cuts[owner]; at < cuts[owner + 1]; at++) distinct[at] -= starts[owner];
  });
  const list = storeWholeNumbers(site, distinct);
  const { storage: wanted, receiveCounts: given } = allToAllRows(site, list, 8, asked);
  release(site.device, list);
  const counts = [asked, given].map((numbers) => storeWholeNumbers(site, numbers));
  return [distinct.length, given.reduce((sum, count) => sum + count), store(site, positions), wanted, ...counts];
}
