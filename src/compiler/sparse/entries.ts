/** Evaluates an expression of a row and a column at the stored entries of a matrix. */
import { indexVariable, read } from "../../ir/expr.js";
import type { Value } from "../../ir/graph.js";
import { dependsOn, rewriter } from "../../ir/traverse.js";
import { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { type Axis, type Expr, TracedTensor, op, resolved, substitution, withSplit } from "../trace/index.js";
import { asPart } from "./assemble.js";
import { alongOwnRows, fetchColumns } from "./cuts.js";
import { type Shard, indexAt } from "./shard.js";

type Index = Axis["index"];

/**
 * Rewrites `term`, which is about a `row` and a `column` of the whole matrix, to be about one of this rank's rows and
 * entries. Of a split tensor that it reads there, the rank gets only what its own rows and columns name.
 */
export function atEntries(shard: Shard, term: Expr, row: Index, column: Index): (ownRow: Expr, entry: Expr) => Expr {
  const [ownRow, entry] = [indexVariable("row"), indexVariable("entry")];
  const forms = new Map<string, Value>();
  const formOf = (source: Value, purpose: string, make: (x: TracedTensor) => TracedTensor): Value => {
    const key = `${source.id} ${purpose}`;
    if (!forms.has(key)) forms.set(key, make(new TracedTensor(source)).value);
    return forms.get(key) as Value;
  };
  const local = rewriter((expr, recur) => {
    if (expr === row) return op.add(shard.span.start, ownRow);
    if (expr === column) return indexAt(shard.columns, entry);
    if (expr.kind !== "read" || expr.source.split === null) return undefined;
    const { source, args } = expr;
    const [byRow, byColumn] = [row, column].map((index, side) =>
      args.findIndex((arg, axis) => arg === index && resolved(source.shape[axis]) === resolved(shard.shape[side])),
    );
    const others = (axis: number): Expr[] => args.toSpliced(axis, 1).map(recur);
    if (shard.isSplit && byRow >= 0) {
      return read(
        formOf(source, `rows ${byRow}`, (x) => alongOwnRows(shard, x, byRow)),
        [ownRow, ...others(byRow)],
      );
    }
    if (shard.isSplit && byColumn >= 0) {
      const fetched = formOf(source, `columns ${byColumn}`, (x) => fetchColumns(shard, x, byColumn));
      return read(fetched, [indexAt(shard.part("slots"), entry), ...others(byColumn)]);
    }
    const needsWhole = shard.isSplit || dependsOn(args[expr.source.split], column);
    return needsWhole
      ? read(
          formOf(source, "whole", (x) => withSplit(x, null)),
          args.map(recur),
        )
      : undefined;
  })(term);
  return (givenRow, givenEntry) =>
    substitution([
      [ownRow, givenRow],
      [entry, givenEntry],
    ])(local);
}

/** The matrix with the same entries, and these values for this rank's. */
export function withValues({ matrix }: Shard, values: TracedTensor): CsrMatrix {
  return new CsrMatrix({ ...matrix.parts, values: asPart(withSplit(values, null), matrix.split) }, matrix.balanced);
}
