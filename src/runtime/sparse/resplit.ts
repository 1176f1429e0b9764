/** Gives a sparse argument the split that a signature declares, without compiling anything. */
import { type ArrayOf, dtypes } from "../../ir/dtype.js";
import { bytesIn } from "../arrays/elements.js";
import type { Tensor } from "../tensors/tensor.js";
import { rowsKept } from "./from-data.js";
import { type HostRows, fromCompressed, newColumns, partsPerValue } from "./host-rows.js";
import { CsrMatrix, mapParts, startsOf } from "./matrix.js";
import { uploadRows } from "./upload.js";

/** All rows of a matrix on the host, from the whole of its padded parts. */
export function wholeRows(matrix: CsrMatrix, [offsets, columns, values]: readonly ArrayOf[]): HostRows {
  const { dtype, shape, nnz } = matrix;
  const [rowStarts, entryStarts] = matrix.isDistributed()
    ? [startsOf(matrix, 0), startsOf(matrix, 1)]
    : [
        [0, shape[0]],
        [0, nnz],
      ];
  const [shards, parts] = [rowStarts.length - 1, partsPerValue(dtype)];
  const whole = {
    offsets: new Float64Array(shape[0] + 1),
    columns: newColumns(shape[1], nnz),
    values: new dtypes[dtype].array(nnz * parts),
  };
  for (let shard = 0; shard < shards; shard++) {
    const [rowsAt, entriesAt] = [offsets, columns].map(({ length }) => (shard * length) / shards);
    const [first, count] = [entryStarts[shard], entryStarts[shard + 1] - entryStarts[shard]];
    for (let row = rowStarts[shard]; row <= rowStarts[shard + 1]; row++) {
      whole.offsets[row] = first + Number(offsets[rowsAt + row - rowStarts[shard]]);
    }
    for (let at = 0; at < count; at++) whole.columns[first + at] = Number(columns[entriesAt + at]);
    const own = values.subarray(entriesAt * parts, (entriesAt + count) * parts);
    bytesIn(whole.values.subarray(first * parts)).set(bytesIn(own));
  }
  return { dtype, shape, ...whole };
}

/** By a matrix's values, so that a matrix that is passed in a loop moves only once. */
const moved = new WeakMap<Tensor, (CsrMatrix | undefined)[]>();

/** The result has the standard cut. */
export function resplitOnHost(matrix: CsrMatrix, split: 0 | null): CsrMatrix {
  if (matrix.split === split && matrix.balanced) return matrix;
  const { frame, offsets, columns, values } = matrix.parts;
  if (frame.comm.size === 1) {
    const axisOf = (name: string): number | null =>
      split === null || name === "starts" ? null : name === "frame" ? 1 : 0;
    return new CsrMatrix(mapParts(matrix.parts, (part, name) => part.redistributed(axisOf(name))));
  }
  const known = moved.get(values) ?? [];
  moved.set(values, known);
  const read = (whole: HostRows): CsrMatrix =>
    uploadRows(
      () => fromCompressed(whole, whole.offsets, rowsKept(whole.shape[0], split, frame.comm)),
      split,
      frame.placement,
    );
  return (known[split ?? 1] ??= read(wholeRows(matrix, [offsets.dataSync(), columns.dataSync(), values.dataSync()])));
}
