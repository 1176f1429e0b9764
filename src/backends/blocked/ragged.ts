/** Cuts rows of different lengths, such as a sparse matrix's, into chunks with about as many entries each. */
import { type Expr, ZERO } from "../../ir/expr.js";
import { add, minimum, sub } from "../../ir/ops/index.js";
import { productOf, sumOf } from "../../ir/polynomial.js";
import { substitute } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { type Nest, type Range, variesWith } from "../nest.js";
import { firstRowOf } from "./shares.js";

/** The reduced range that goes on, in each row, from where it stopped in the row before. */
function entriesOf({ axes, reduced }: Nest, row: Range): Range | undefined {
  const others = axes.filter(({ index }) => index !== row.index);
  return reduced.find(
    ({ start, end }) =>
      start !== ZERO && !variesWith(start, others) && end === substitute(start, row.index, add(row.index, 1)),
  );
}

/** The rows of a chunk, if any of the nests is ragged. Each chunk gets at least one. */
export function chunkByEntries(
  code: Builder,
  jobs: readonly { nest: Nest; rows: readonly Range[] }[],
  chunk: Expr,
  chunks: Expr,
): Expr[] | undefined {
  const ragged = jobs.flatMap(({ nest, rows: [row, ...inner] }) => {
    const entries = inner.length === 0 && entriesOf(nest, row);
    return entries ? [(first: Expr) => substitute(entries.start, row.index, first)] : [];
  });
  if (ragged.length === 0) return undefined;
  const workBefore = (first: Expr): Expr => sumOf([first, ...ragged.map((entriesBefore) => entriesBefore(first))]);
  const rows = productOf(jobs[0].rows.map(({ end }) => end));
  return [chunk, add(chunk, 1)].map((share) =>
    code.let("chunkEdge", add(share, minimum(firstRowOf(code, share, chunks, rows, workBefore), sub(rows, chunks)))),
  );
}
