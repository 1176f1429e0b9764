/** What one rank has of a sparse matrix, inside a trace. */
import type { Span } from "../../ir/ops/index.js";
import { describe } from "../../runtime/arrays/format.js";
import { CsrMatrix, type Parts } from "../../runtime/sparse/matrix.js";
import {
  type Expr,
  ONE,
  type TracedTensor,
  ZERO,
  cast,
  compute,
  fail,
  localPart,
  op,
  readBack,
  reshaped,
  scan,
  traced,
} from "../trace/index.js";
import { algorithms } from "./algorithms.js";

export const ONE_RANK = op.equal(op.RANKS, 1);

export const indexAt = (vector: TracedTensor, at: Expr): Expr => cast(vector.element([at]), "index");

/** A count that only the device knows, as a size. */
export const sizeFrom = (count: TracedTensor): Expr => op.maximum(cast(readBack(count), "index"), 0);
export const sizeAt = (vector: TracedTensor, at: Expr): Expr => sizeFrom(compute([], () => vector.element([at])));

/** Where each of `count` runs starts, and then where the last ends, repeated until there are `room` offsets. */
export function offsetsFrom(count: Expr, lengthOf: (run: Expr) => Expr, room = op.add(count, 1)): TracedTensor {
  return scan("sum", [room], 0, ([at]) =>
    op.when(op.within(op.sub(at, 1), count), cast(lengthOf(op.sub(at, 1)), "int64"), 0),
  );
}

/** Compressed rows that a rank has to itself. The vectors may be longer than the rows need. */
export class Rows {
  constructor(
    readonly count: Expr,
    readonly offsets: TracedTensor,
    readonly columns: TracedTensor,
    readonly values: TracedTensor,
  ) {}

  /** At least the number of entries. */
  get room(): Expr {
    return this.columns.sizes[0];
  }

  start(row: Expr): Expr {
    return indexAt(this.offsets, row);
  }

  end(row: Expr): Expr {
    return this.start(op.add(row, 1));
  }

  length(row: Expr): Expr {
    return op.sub(this.end(row), this.start(row));
  }

  holds(entry: Expr): Expr {
    return op.less(entry, this.start(this.count));
  }

  rowOfEachEntry(): TracedTensor {
    return algorithms.rowOfEachEntry(this);
  }
}

export class Shard extends Rows {
  readonly shape: readonly [rows: Expr, columns: Expr];
  /** Its rows among all. */
  readonly span: Span;

  constructor(readonly matrix: CsrMatrix) {
    const [, rows, columns] = traced(matrix.parts.frame).sizes;
    const span = spanOf(matrix, rows);
    super(span.length, ownPart(matrix, "offsets"), ownPart(matrix, "columns"), ownPart(matrix, "values"));
    [this.shape, this.span] = [[rows, columns], span];
  }

  get isSplit(): boolean {
    return this.matrix.split !== null;
  }

  part(name: "slots" | "wanted" | "asked" | "given"): TracedTensor {
    return ownPart(this.matrix, name);
  }
}

function ownPart(matrix: CsrMatrix, name: keyof Parts): TracedTensor {
  const part = traced(matrix.parts[name]);
  return reshaped(localPart(part), [part.sizes[1]]);
}

/** The first row of a rank's shard, as the device knows it. */
export const firstRowOn = (matrix: CsrMatrix, rank: Expr): Expr => traced(matrix.parts.starts).element([ZERO, rank]);

function spanOf(matrix: CsrMatrix, rows: Expr): Span {
  if (matrix.split === null) return { start: ZERO, length: rows };
  if (matrix.balanced) return op.shardOf(rows);
  const [start, end] = [ZERO, ONE].map((step) =>
    sizeFrom(compute([], () => firstRowOn(matrix, op.add(op.RANK, step)))),
  );
  return { start, length: op.maximum(op.sub(end, start), 0) };
}

export function matrixArgument(value: unknown, what: string): CsrMatrix {
  return value instanceof CsrMatrix ? value : fail(`${what} must be a sparse matrix, but it is ${describe(value)}`);
}
