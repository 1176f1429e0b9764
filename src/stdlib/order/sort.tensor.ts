/** Stable sorting: by merging within a rank, and by sampling across ranks. */
import { fromExpr, op } from "../../compiler/trace/index.js";
import { TensorcError } from "../../ir/error.js";
import type { Int, Static, Tensor } from "../../runtime/tensors/types.js";
import { arange, resplit } from "../creation.js";
import { slice } from "../indexing.js";
import { equal, where } from "../logic.js";
import { expandDims, reshape, transpose } from "../shape.js";
import { joinBuckets, ownRecords, regularSamples, sendToBuckets } from "./buckets.js";
import { mergeRuns } from "./merge.js";
import { leastByBlocks, placesAlong } from "./top.js";

/** Tensors of one shape: the keys, and perhaps what goes with them. Sorting gives the last. */
type Columns = readonly Tensor[];

function mergeSort(columns: Columns, axis: number): Columns {
  const length = columns[0].shape[axis];
  if (length > 2 ** 31 - 1)
    throw new TensorcError(`a rank can sort at most ${2 ** 31 - 1} elements, but it has ${length}`);
  let runs = columns;
  for (let width = 1; width < length; width *= 2) runs = mergeRuns(runs, axis, width);
  return runs;
}

const lastOf = (columns: Columns): Tensor => columns[columns.length - 1];

function sampleSort(vectors: Columns, length: Int): Tensor {
  const own = mergeSort(ownRecords(vectors), 0);
  let bucket = lastOf(own);
  if (fromExpr(op.RANKS) > 1) {
    const samples = mergeSort(regularSamples(own[0]), 0);
    bucket = lastOf(mergeSort(sendToBuckets(own, samples, length), 0));
  }
  return joinBuckets(bucket, length);
}

/** With a row for each rank, the ranks trade their parts for whole rows. With fewer, they sort each row together. */
function sortSplitRows(matrices: Columns): Tensor {
  const [rows, length] = matrices[0].shape;
  const ranks = fromExpr(op.RANKS);
  if (ranks === 1 || ranks <= rows) {
    const wholeRows = matrices.map((matrix) => resplit(matrix, 0));
    return resplit(lastOf(mergeSort(wholeRows, 1)), 1);
  }
  let result = lastOf(matrices);
  for (let row = 0; row < rows; row++) {
    const vectors = matrices.map((matrix) => slice(matrix, row));
    result = where(equal(expandDims(arange(rows), { axis: 1 }), row), sampleSort(vectors, length), result);
  }
  return result;
}

/** The last of the columns, in the order that sorts the first along an axis. */
export function sortedBy(columns: Columns, axis: Static<number>): Tensor {
  const [{ shape, split, ndim }] = columns;
  if (split !== axis) return lastOf(mergeSort(columns, axis));
  if (ndim === 1) return sampleSort(columns, shape[0]);
  const order = [...[...shape.keys()].toSpliced(axis, 1), axis];
  const rows = shape.toSpliced(axis, 1).reduce((product, size) => product * size);
  const sorted = sortSplitRows(columns.map((column) => reshape(transpose(column, order), [rows, shape[axis]])));
  const back = order.map((_, place) => order.indexOf(place));
  return resplit(
    transpose(
      reshape(
        sorted,
        order.map((place) => shape[place]),
      ),
      back,
    ),
    axis,
  );
}

/** Selecting by blocks takes time in proportion to `k`, and from here on sorting is faster. */
const MOST_SELECTED = 256;

/** The places at which the `k` least keys stand along an axis, least first. The axis is not split in the result. */
export function leastPlaces(keys: Tensor, axis: Static<number>, k: Int): Tensor {
  const split = keys.split === axis ? null : keys.split;
  // Each lane would fetch its own blocks of a split axis for all lanes.
  const suitsBlocks = keys.split !== axis || keys.ndim === 1;
  if (suitsBlocks && k > 0 && k <= MOST_SELECTED && keys.shape[axis] < 2 ** 31)
    return resplit(leastByBlocks(keys, axis, k), split);
  return resplit(
    slice(sortedBy([keys, placesAlong(keys, axis)], axis), ...new Array<null>(axis).fill(null), [0, k]),
    split,
  );
}
