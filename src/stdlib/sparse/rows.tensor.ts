/** Loops that fill or copy compressed rows. */
import type { Assembly } from "../../compiler/sparse/assemble.js";
import { type Expr, type TracedTensor, fromExpr, traced } from "../../compiler/trace/index.js";
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { zeros } from "../creation.js";
import { notEqual } from "../logic.js";
import { forEachRow } from "./shares.tensor.js";

/** A rank's `Rows`, with vectors of a type that takes subscripts. */
export interface CompressedRows {
  readonly count: Expr;
  readonly room: Expr;
  readonly offsets: Tensor;
  readonly columns: Tensor;
  readonly values: Tensor;
}

/** The row's first entry, which is also where the row before it ends. */
export function startOf({ offsets }: { readonly offsets: Tensor }, row: number): number {
  return Number(offsets[row]);
}

export function rowOfEachEntry(rows: CompressedRows): TracedTensor {
  const room = fromExpr(rows.room);
  const owners = zeros([room], { dtype: "int64" });
  forEachRow({ rows: fromExpr(rows.count), steps: room, stepsBefore: (row) => startOf(rows, row) }, (row) => {
    const end = startOf(rows, row + 1);
    for (let entry = startOf(rows, row); entry < end; entry++) owners[entry] = row;
  });
  return traced(owners);
}

/** The columns and the values of the `wanted` rows, end to end. `offsets` says where each goes, of `total` entries. */
export function packRows(source: CompressedRows, wanted: Tensor, offsets: Tensor, total: number): TracedTensor[] {
  const columns = zeros([total], { dtype: source.columns.dtype });
  const values = zeros([total], { dtype: source.values.dtype });
  forEachRow({ rows: wanted.shape[0], steps: total, stepsBefore: (at) => Number(offsets[at]) }, (at) => {
    const [first, end] = [Number(offsets[at]), Number(offsets[at + 1])];
    // A place that names no row is empty.
    const shift = startOf(source, Math.max(Number(wanted[at]), 0)) - first;
    for (let entry = first; entry < end; entry++) {
      columns[entry] = source.columns[entry + shift];
      values[entry] = source.values[entry + shift];
    }
  });
  return [traced(columns), traced(values)];
}

/** The matrix of the elements that are not 0, for which `assembly` has room. */
export function keepNonzero(dense: Tensor, assembly: Assembly): CsrMatrix {
  const [rows, width] = dense.shape;
  return assembly.fill("int32", dense.dtype, (columns, values) =>
    forEachRow({ rows, steps: dense.size }, (row) => {
      let next = startOf(assembly, row);
      for (let column = 0; column < width; column++) {
        const value = dense[row][column];
        if (notEqual(value, 0)) {
          columns[next] = column;
          values[next] = value;
          next++;
        }
      }
    }),
  );
}
