/** Between sparse matrices and dense tensors. */
import { Assembly } from "../../compiler/sparse/assemble.js";
import { fromOwnRows } from "../../compiler/sparse/cuts.js";
import { type Shard, indexAt } from "../../compiler/sparse/shard.js";
import {
  type Expr,
  type TracedTensor,
  cast,
  check,
  compute,
  constant,
  fail,
  localPart,
  message,
  op,
  reduce,
  scatter,
  withSplit,
} from "../../compiler/trace/index.js";
import { MAX_SHORT_COLUMNS } from "../../runtime/sparse/host-rows.js";
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { keepNonzero } from "./rows.tensor.js";

/** The dtype of columns is fixed when a function is compiled, before any size is known. */
export function checkShortColumns(caller: string, width: Expr): void {
  const text = message`${caller} gives a matrix with at most 2³¹ columns, but this one would have ${width}`;
  check(op.lessEqual(width, MAX_SHORT_COLUMNS), text, "Make it from triplets, with csrMatrix.");
}

export function sparsify(x: TracedTensor, split: 0 | null): CsrMatrix {
  if (x.ndim !== 2) fail(`a sparse matrix has two dimensions, but this tensor has ${x.ndim}`);
  const own = localPart(withSplit(x, split));
  const [rows, width] = own.sizes;
  checkShortColumns("toSparse", width);
  const lengths = reduce("sum", [rows], [width], ([i], [j]) => cast(op.notEqual(own.element([i, j]), 0), "uint32"));
  return keepNonzero(own, new Assembly([x.sizes[0], width], split, (row) => lengths.element([row])));
}

export function densify(shard: Shard): TracedTensor {
  const rows = shard.rowOfEachEntry();
  const zeros = compute([shard.count, shard.shape[1]], () => constant(0, shard.values.dtype));
  const own = scatter("replace", zeros, [shard.room], ([entry]) => ({
    guard: shard.holds(entry),
    subscripts: [indexAt(rows, entry), indexAt(shard.columns, entry)],
    term: shard.values.element([entry]),
  }));
  return shard.isSplit ? fromOwnRows(shard, own, 0) : own;
}
