/** Cuts rows of different lengths, such as a sparse matrix's, into chunks with about as many entries each. */
import { type Expr, ZERO } from "../../ir/expr.js";
import { add, minimum, sub } from "../../ir/ops/index.js";
import { substitute } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { type Nest, type Range, variesWith } from "../nest.js";
import { firstRowOf } from "../routine.js";

/** The reduced range that goes on, in each row, from where it stopped in the row before. */
export function entriesOf({ axes, reduced }: Nest, row: Range): Range | undefined {
  const others = axes.filter(({ index }) => index !== row.index);
  return reduced.find(
    ({ start, end }) =>
      start !== ZERO && !variesWith(start, others) && end === substitute(start, row.index, add(row.index, 1)),
  );
}

/** Each chunk gets at least one row. */
export function chunkByEntries(code: Builder, entries: Range, row: Range, chunk: Expr, chunks: Expr): [Expr, Expr] {
  const workBefore = (first: Expr): Expr => add(substitute(entries.start, row.index, first), first);
  const [start, end] = [chunk, add(chunk, 1)].map((share) =>
    code.let(
      "chunkEdge",
      add(share, minimum(firstRowOf(code, share, chunks, row.end, workBefore), sub(row.end, chunks))),
    ),
  );
  return [start, end];
}
