/** Makes a sparse matrix of the rows that each rank has computed. */
import type { DType } from "../../ir/dtype.js";
import { CsrMatrix } from "../../runtime/sparse/matrix.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import {
  type Expr,
  ONE,
  type TracedTensor,
  ZERO,
  cast,
  choose,
  compute,
  constant,
  int,
  op,
  reduce,
  requestRows,
  reshaped,
  stackShards,
  withSplit,
} from "../trace/index.js";
import { ONE_RANK, Rows, offsetsFrom, sizeFrom } from "./shard.js";

/** This rank's tensor as one row of a part. */
export const asPart = (own: TracedTensor, split: 0 | null): TracedTensor =>
  split === null ? reshaped(own, [ONE, ...own.sizes]) : stackShards(own);

/** The room for a matrix, which follows from the lengths of its rows. They have the standard cut. */
export class Assembly {
  readonly offsets: TracedTensor;
  /** How long the columns and the values must be. */
  readonly room: Expr;
  readonly #rows: Expr;
  readonly #shards: Expr;
  readonly #counts: TracedTensor;

  constructor(
    private readonly shape: readonly [rows: Expr, columns: Expr],
    private readonly split: 0 | null,
    lengthOf: (ownRow: Expr) => Expr,
  ) {
    this.#shards = split === null ? ONE : op.RANKS;
    this.#rows = split === null ? shape[0] : op.shardOf(shape[0]).length;
    const most = op.shardLength(shape[0], 0, this.#shards);
    this.offsets = offsetsFrom(this.#rows, lengthOf, op.add(most, 1));
    this.#counts = withSplit(
      asPart(
        compute([], () => this.offsets.element([most])),
        split,
      ),
      null,
    );
    this.room = op.add(this.#fold("max"), 1);
  }

  #fold(combiner: "max" | "sum"): Expr {
    return sizeFrom(reduce(combiner, [], [this.#shards], (_, at) => this.#counts.element(at)));
  }

  /** The matrix whose entries `write` assigns, at `offsets`. */
  fill(columnType: DType, dtype: DType, write: (columns: Tensor, values: Tensor) => void): CsrMatrix {
    const [columns, values] = [columnType, dtype].map((type) => compute([this.room], () => constant(0, type)));
    write(columns, values);
    return this.#finish(columns, values);
  }

  /** The matrix whose entries are these, from `first` on. */
  copy(columns: TracedTensor, values: TracedTensor, first: Expr = ZERO): CsrMatrix {
    const rows = new Rows(this.#rows, this.offsets, columns, values);
    const padded = (given: TracedTensor): TracedTensor =>
      compute([this.room], ([entry]) => op.when(rows.holds(entry), given.element([op.add(first, entry)]), 0), null);
    return this.#finish(padded(columns), padded(values));
  }

  #finish(columns: TracedTensor, values: TracedTensor): CsrMatrix {
    const { shape, split } = this;
    const starts = reduce("sum", [int(2), op.add(this.#shards, 1)], [this.#shards], ([kind, end], [shard]) => {
      const rows = cast(op.shardLength(shape[0], shard, this.#shards), "int64");
      return op.select(op.less(shard, end), op.select(op.equal(kind, 0), rows, this.#counts.element([shard])), 0);
    });
    const columnPart = asPart(columns, split);
    const unplanned = (): TracedTensor[] => {
      const unused = asPart(
        compute([ONE], () => constant(0, "int64")),
        split,
      );
      return [columnPart, unused, unused, unused];
    };
    const [slots, wanted, asked, given] =
      split === null ? unplanned() : choose(ONE_RANK, unplanned, () => this.#plan(columns, values).map(stackShards));
    const frame = compute([ZERO, ...shape, this.#fold("sum")], () => constant(0, "bool"), split === null ? null : 1);
    const [offsets, valuePart] = [asPart(this.offsets, split), asPart(values, split)];
    return new CsrMatrix({
      frame,
      starts,
      offsets,
      columns: columnPart,
      values: valuePart,
      slots,
      wanted,
      asked,
      given,
    });
  }

  #plan(columns: TracedTensor, values: TracedTensor): TracedTensor[] {
    const rows = new Rows(this.#rows, this.offsets, columns, values);
    const named = compute([this.room], (at) => op.select(rows.holds(at[0]), cast(columns.element(at), "int64"), -1));
    const { positions, wanted, asked, given } = requestRows(named, this.shape[1]);
    const lengths = stackShards(compute([], () => cast(wanted.sizes[0], "int64")));
    const room = op.add(sizeFrom(reduce("max", [], [op.RANKS], (_, at) => lengths.element(at))), 1);
    return [
      compute([this.room], (at) => cast(positions.element(at), columns.dtype)),
      compute([room], (at) => op.when(op.less(at[0], wanted.sizes[0]), wanted.element(at), -1)),
      asked,
      given,
    ];
  }
}
