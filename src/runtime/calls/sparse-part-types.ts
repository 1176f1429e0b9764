/** How the parts of a sparse argument appear to a compiled function. */
import type { DType } from "../../ir/dtype.js";
import type { Parts } from "../sparse/matrix.js";
import type { TensorType } from "./tensor-type.js";

type Size = number | string | null;

/** Their sizes are named after the argument, so that one compilation serves every matrix. */
export function partTypes(
  path: string,
  matrix: { dtype: DType; shape: readonly Size[]; split: 0 | null; columnType: DType },
): Record<keyof Parts, Required<TensorType>> {
  const { dtype, shape, split, columnType } = matrix;
  const sharded = (type: DType, size: string): Required<TensorType> => ({
    kind: "tensor",
    dtype: type,
    shape: [split === null ? 1 : `${path}.shards`, `${path}.${size}`],
    split,
  });
  return {
    frame: { kind: "tensor", dtype: "bool", shape: [0, ...shape, `${path}.nnz`], split: split === null ? null : 1 },
    starts: { kind: "tensor", dtype: "int64", shape: [2, `${path}.starts`], split: null },
    offsets: sharded("int64", "offsets"),
    columns: sharded(columnType, "entries"),
    values: sharded(dtype, "entries"),
    slots: sharded(columnType, "entries"),
    wanted: sharded("int64", "wanted"),
    asked: sharded("int64", "peers"),
    given: sharded("int64", "peers"),
  };
}
