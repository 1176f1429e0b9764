/** The products whose result is sparse. */
import { Assembly } from "../../compiler/sparse/assemble.js";
import { countsBetween, resplitMatrix } from "../../compiler/sparse/cuts.js";
import { atEntries, withValues } from "../../compiler/sparse/entries.js";
import { ONE_RANK, Rows, Shard, indexAt, offsetsFrom, sizeAt, sizeFrom } from "../../compiler/sparse/shard.js";
import {
  type Expr,
  type TracedTensor,
  axesOver,
  cast,
  choose,
  compute,
  fromExpr,
  indicesOf,
  op,
  reduce,
  routeRows,
  substitution,
  withSplit,
} from "../../compiler/trace/index.js";
import type { DType } from "../../ir/dtype.js";
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { type Factors, addUp, countColumns } from "./gustavson.tensor.js";
import { packRows } from "./rows.tensor.js";

/** The rows of `b` that the columns of this rank's shard of `a` name, in the order of its slots. */
function fetchRows(a: Shard, b: Shard): Rows {
  const fetch = (): TracedTensor[] => {
    const [wanted, given] = [a.part("wanted"), a.part("given")];
    const isWanted = (at: Expr): Expr => op.lessEqual(0, wanted.element([at]));
    const lengths = compute(wanted.sizes, ([at]) =>
      cast(op.when(isWanted(at), b.length(indexAt(wanted, at)), 0), "int64"),
    );
    const starts = offsetsFrom(wanted.sizes[0], (at) => lengths.element([at]));
    const packed = packRows(b, wanted, starts, fromExpr(sizeAt(starts, wanted.sizes[0])));
    const firstFor = offsetsFrom(op.RANKS, (rank) => given.element([rank]));
    const counts = countsBetween((rank) => starts.element([indexAt(firstFor, rank)]));
    const arrived = routeRows(lengths, given, a.room);
    const offsets = offsetsFrom(arrived.sizes[0], (at) => arrived.element([at]));
    return [offsets, ...packed.map((list) => routeRows(list, counts, op.mul(b.room, op.RANKS)))];
  };
  const [offsets, columns, values] = choose(ONE_RANK, () => [b.offsets, b.columns, b.values], fetch);
  return new Rows(op.sub(offsets.sizes[0], 1), offsets, columns, values);
}

const largestOf = (counts: TracedTensor): number =>
  fromExpr(sizeFrom(reduce("max", [], counts.sizes, (_, at) => cast(counts.element(at), "int64"))));

/** How many terms each row of the product has. */
function countTerms(a: Rows, b: Rows): TracedTensor {
  const [rows] = axesOver([a.count]);
  return reduce("sum", [rows], [a.length(rows.index)], ([row], [step]) =>
    cast(b.length(indexAt(a.columns, op.add(a.start(row), step))), "int64"),
  );
}

export function sparseProduct(left: CsrMatrix, right: CsrMatrix, dtype: DType): CsrMatrix {
  const a = new Shard(resplitMatrix(left, left.split));
  const b = new Shard(resplitMatrix(right, a.isSplit ? right.split : null));
  const [rows, named] = b.isSplit ? [new Rows(a.count, a.offsets, a.part("slots"), a.values), fetchRows(a, b)] : [a, b];
  const termCounts = countTerms(rows, named);
  const termsBefore = offsetsFrom(a.count, (row) => termCounts.element([row]));
  const terms = fromExpr(sizeAt(termsBefore, a.count));
  const factors: Factors = { a: rows, b: named, width: fromExpr(b.shape[1]), termsBefore, terms };
  const lengths = countColumns(factors, largestOf(termCounts));
  const assembly = new Assembly([a.shape[0], b.shape[1]], left.split, (row) => lengths.element([row]));
  return addUp(factors, assembly, largestOf(lengths), dtype);
}

/** Each entry of the pattern times that of `a · b`, whose shapes the caller has checked. */
export function sampledProduct(pattern: Shard, left: TracedTensor, right: TracedTensor, dtype: DType): CsrMatrix {
  const [a, b] = [left, right].map((x) => (pattern.isSplit ? x : withSplit(x, null)));
  const [row, column, inner] = indicesOf(axesOver([...pattern.shape, a.sizes[1]]));
  const product = op.mul(cast(a.element([row, inner]), dtype), cast(b.element([inner, column]), dtype));
  const [termAt, rows] = [atEntries(pattern, product, row, column), pattern.rowOfEachEntry()];
  const sums = reduce("sum", [pattern.room], [a.sizes[1]], ([entry], [k]) =>
    op.when(pattern.holds(entry), substitution([[inner, k]])(termAt(indexAt(rows, entry), entry)), 0),
  );
  return withValues(
    pattern,
    compute(sums.sizes, (at) => op.mul(cast(pattern.values.element(at), dtype), sums.element(at))),
  );
}
