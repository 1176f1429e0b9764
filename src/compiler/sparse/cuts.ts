/** Moves rows between ranks: a sparse matrix's to another cut, and a dense tensor's to and from a matrix's shards. */
import type { Span } from "../../ir/ops/index.js";
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import {
  type Expr,
  type TracedTensor,
  cast,
  choose,
  compute,
  constant,
  fromLocalParts,
  joinShards,
  localPart,
  op,
  reduce,
  routeRows,
  scatter,
  withSplit,
} from "../trace/index.js";
import { Assembly } from "./assemble.js";
import { ONE_RANK, Shard, firstRowOn, indexAt, sizeAt, sizeFrom } from "./shard.js";

/** The same tensor with one axis moved to the front. */
const withAxisFirst = (x: TracedTensor, axis: number): TracedTensor =>
  compute([x.sizes[axis], ...x.sizes.toSpliced(axis, 1)], ([first, ...rest]) =>
    x.element(rest.toSpliced(axis, 0, first)),
  );

/** How many of `own` rows lie before a row of the whole. */
const before = (own: Span, row: Expr): Expr => op.clamp(op.sub(row, own.start), 0, own.length);

/** For each rank, how much lies between its mark and the next rank's. */
export const countsBetween = (mark: (rank: Expr) => Expr): TracedTensor =>
  compute([op.RANKS], ([rank]) => cast(op.sub(mark(op.add(rank, 1)), mark(rank)), "int64"));

/** The part of a dense tensor that lies along a split matrix's own rows, with that axis first. */
export function alongOwnRows({ matrix, shape, count }: Shard, x: TracedTensor, axis: number): TracedTensor {
  const part = withAxisFirst(localPart(withSplit(x, axis)), axis);
  if (matrix.balanced) return part;
  const counts = countsBetween((rank) => before(op.shardOf(shape[0]), cast(firstRowOn(matrix, rank), "index")));
  return routeRows(part, counts, count);
}

/** A split tensor, from each rank's results for its own rows of a matrix. */
export function fromOwnRows({ matrix, shape }: Shard, part: TracedTensor, axis: number): TracedTensor {
  if (matrix.balanced) return fromLocalParts(part, axis, shape[0]);
  const joined = joinShards(part, axis);
  return compute(part.sizes.with(axis, shape[0]), (at) => joined.element(at), axis);
}

/** The layers of a dense tensor that a split matrix's own columns name, along a first axis that its slots index. */
export function fetchColumns(shard: Shard, x: TracedTensor, axis: number): TracedTensor {
  const part = withAxisFirst(localPart(withSplit(x, axis)), axis);
  const fetch = (): TracedTensor[] => {
    const wanted = shard.part("wanted");
    const packed = compute(part.sizes.with(0, wanted.sizes[0]), ([at, ...rest]) =>
      op.when(op.lessEqual(0, wanted.element([at])), part.element([indexAt(wanted, at), ...rest]), 0),
    );
    return [routeRows(packed, shard.part("given"), op.minimum(shard.room, shard.shape[1]))];
  };
  return choose(ONE_RANK, () => [part], fetch)[0];
}

/** The other way: `addUp(count)` gives sums for so many slots, and each goes to the rank that owns its column. */
export function returnColumns(shard: Shard, addUp: (slots: Expr) => TracedTensor): TracedTensor {
  const own = op.shardOf(shard.shape[1]).length;
  const send = (): TracedTensor[] => {
    const [wanted, asked] = [shard.part("wanted"), shard.part("asked")];
    const sums = addUp(sizeFrom(reduce("sum", [], asked.sizes, (_, at) => asked.element(at))));
    const arrived = routeRows(sums, asked, wanted.sizes[0]);
    const zeros = compute(sums.sizes.with(0, own), () => constant(0, sums.dtype));
    return [
      scatter("sum", zeros, arrived.sizes, (at) => ({
        subscripts: at.with(0, indexAt(wanted, at[0])),
        term: arrived.element(at),
      })),
    ];
  };
  return fromLocalParts(choose(ONE_RANK, () => [addUp(own)], send)[0], 0, shard.shape[1]);
}

/** The lengths of all rows, all columns and all values, each split if the matrix is. */
export function wholeVectors(shard: Shard): Record<"lengths" | "columns" | "values", TracedTensor> {
  const count = sizeAt(shard.offsets, shard.count);
  const whole = (length: Expr, element: (at: Expr) => Expr): TracedTensor => {
    const own = compute([length], ([at]) => element(at));
    return shard.isSplit ? joinShards(own, 0) : own;
  };
  return {
    lengths: whole(shard.count, (row) => cast(shard.length(row), "int64")),
    columns: whole(count, (entry) => shard.columns.element([entry])),
    values: whole(count, (entry) => shard.values.element([entry])),
  };
}

function rebalanced(shard: Shard): CsrMatrix {
  const firstFor = (rank: Expr): Expr => before(shard.span, op.shardStart(shard.shape[0], rank, op.RANKS));
  const own = compute([shard.count], ([row]) => cast(shard.length(row), "int64"));
  const lengths = routeRows(own, countsBetween(firstFor), shard.shape[0]);
  const entries = countsBetween((rank) => shard.start(firstFor(rank)));
  const [columns, values] = [shard.columns, shard.values].map((x) =>
    routeRows(x, entries, op.mul(shard.room, op.RANKS)),
  );
  return new Assembly(shard.shape, 0, (row) => lengths.element([row])).copy(columns, values);
}

/** The same matrix, replicated or in the standard cut. */
export function resplitMatrix(matrix: CsrMatrix, split: 0 | null): CsrMatrix {
  if (matrix.split === split && matrix.balanced) return matrix;
  const shard = new Shard(matrix);
  if (split === null) {
    const [lengths, columns, values] = Object.values(wholeVectors(shard)).map((x) => withSplit(x, null));
    return new Assembly(shard.shape, null, (row) => lengths.element([row])).copy(columns, values);
  }
  if (shard.isSplit) return rebalanced(shard);
  const { start } = op.shardOf(shard.shape[0]);
  const assembly = new Assembly(shard.shape, 0, (row) => shard.length(op.add(start, row)));
  return assembly.copy(shard.columns, shard.values, shard.start(start));
}
