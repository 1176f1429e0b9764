/** Combines two sparse matrices entry by entry, by merging their rows. */
import { Assembly } from "../../compiler/sparse/assemble.js";
import { type Shard, indexAt } from "../../compiler/sparse/shard.js";
import { fromExpr, promoteAll, traced } from "../../compiler/trace/index.js";
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { zeros } from "../creation.js";
import { type CompressedRows, startOf } from "./rows.tensor.js";
import { type Walk, forEachRow, forEachShare } from "./shares.tensor.js";

/** What happens at each column. `i` is an entry of `a`, and `j` one of `b`. */
interface Visitor {
  both(i: number, j: number): void;
  /** The lesser of the two entries' columns is in its own row alone. */
  either(i: number, j: number, isInA: boolean): void;
  /** The other row has ended. */
  restOfA(i: number): void;
  restOfB(j: number): void;
}

/** Two patterns mostly share nearly all columns or nearly none, so that is a branch. Which row comes next is none. */
function mergeRow(a: CompressedRows, b: CompressedRows, row: number, isUnion: boolean, visit: Visitor): void {
  let i = startOf(a, row);
  let j = startOf(b, row);
  const [endOfA, endOfB] = [startOf(a, row + 1), startOf(b, row + 1)];
  while (i < endOfA && j < endOfB) {
    const [left, right] = [a.columns[i], b.columns[j]];
    if (left === right) {
      visit.both(i++, j++);
    } else {
      const isInA = Boolean(left < right);
      if (isUnion) visit.either(i, j, isInA);
      i += Number(isInA);
      j += Number(!isInA);
    }
  }
  if (!isUnion) return;
  for (; i < endOfA; i++) visit.restOfA(i);
  for (; j < endOfB; j++) visit.restOfB(j);
}

/** Gives a value or else 0, by a lookup. A processor would choose between floats by a branch, and often guess wrong. */
function chooserFor({ dtype }: Tensor): (value: Tensor, isKept: boolean) => Tensor {
  const choices = zeros([2], { dtype });
  return (value, isKept) => {
    choices[1] = value;
    return choices[Number(isKept)];
  };
}

export function merge(
  shard: Shard,
  other: Shard,
  isUnion: boolean,
  combine: (a: Tensor, b: Tensor) => Tensor,
): CsrMatrix {
  const [a, b]: CompressedRows[] = [shard, other];
  const columnType = promoteAll("merge", [a.columns.dtype, b.columns.dtype]);
  const walk: Walk = {
    rows: fromExpr(a.count),
    steps: fromExpr(a.room) + fromExpr(b.room),
    stepsBefore: (row) => startOf(a, row) + startOf(b, row),
  };

  const lengths = zeros([walk.rows], { dtype: columnType });
  forEachRow(walk, (row) => {
    let length = 0;
    const count = () => void length++;
    mergeRow(a, b, row, isUnion, { both: count, either: count, restOfA: count, restOfB: count });
    lengths[row] = length;
  });

  const zeroFor = ({ values }: CompressedRows): Tensor => zeros([], { dtype: values.dtype });
  const assembly = new Assembly(shard.shape, shard.matrix.split, (row) => indexAt(traced(lengths), row));
  return assembly.fill(columnType, combine(zeroFor(a), zeroFor(b)).dtype, (columns, values) =>
    forEachShare(walk, (first, end) => {
      const [fromA, fromB] = [chooserFor(a.values), chooserFor(b.values)];
      let next = startOf(assembly, first);
      const append = (column: Tensor | number, left: Tensor, right: Tensor): void => {
        columns[next] = column;
        values[next] = combine(left, right);
        next++;
      };
      for (let row = first; row < end; row++) {
        mergeRow(a, b, row, isUnion, {
          both: (i, j) => append(a.columns[i], a.values[i], b.values[j]),
          either: (i, j, isInA) =>
            append(Math.min(a.columns[i], b.columns[j]), fromA(a.values[i], isInA), fromB(b.values[j], !isInA)),
          restOfA: (i) => append(a.columns[i], a.values[i], zeroFor(b)),
          restOfB: (j) => append(b.columns[j], zeroFor(a), b.values[j]),
        });
      }
    }),
  );
}
