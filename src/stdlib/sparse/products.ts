/** The products whose result is sparse. */
import { Assembly } from "../../compiler/sparse/assemble.js";
import { countsBetween, resplitMatrix } from "../../compiler/sparse/cuts.js";
import { atEntries, withValues } from "../../compiler/sparse/entries.js";
import { ONE_RANK, Rows, Shard, indexAt, offsetsFrom, sizeAt, sizeFrom } from "../../compiler/sparse/shard.js";
import {
  type Expr,
  type TracedTensor,
  ZERO,
  axesOver,
  cast,
  choose,
  compute,
  indicesOf,
  op,
  reduce,
  routeRows,
  substitution,
  withSplit,
} from "../../compiler/trace/index.js";
import { type RoutineWriter, routine } from "../../compiler/trace/routine.js";
import type { DType } from "../../ir/dtype.js";
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { ColumnList, ColumnTable } from "./accumulator.js";

const ENTRIES_AHEAD = 12;
/** A short row often reaches into a second cache line. */
const USUAL_ROW = 8;

/** The rows of `b` that the columns of this rank's shard of `a` name, in the order of its slots. */
function fetchRows(a: Shard, b: Shard): Rows {
  const fetch = (): TracedTensor[] => {
    const [wanted, given] = [a.part("wanted"), a.part("given")];
    const isWanted = (at: Expr): Expr => op.lessEqual(0, wanted.element([at]));
    const lengths = compute(wanted.sizes, ([at]) =>
      cast(op.when(isWanted(at), b.length(indexAt(wanted, at)), 0), "int64"),
    );
    const starts = offsetsFrom(wanted.sizes[0], (at) => lengths.element([at]));
    const steps = sizeAt(starts, wanted.sizes[0]);
    const outputs = [
      ["columns", b.columns.dtype, steps],
      ["values", b.values.dtype, steps],
    ] as const;
    const plan = { rows: wanted.sizes[0], stepsBefore: (at: Expr) => indexAt(starts, at), steps, outputs };
    const packed = routine(plan, (code, lists) => (at) => {
      code.for("step", ZERO, indexAt(lengths, at), 1, (step) => {
        const [from, to] = [op.add(b.start(indexAt(wanted, at)), step), op.add(indexAt(starts, at), step)];
        [b.columns, b.values].forEach((source, list) => lists[list].set(to, source.element([from])));
      });
    });
    const firstFor = offsetsFrom(op.RANKS, (rank) => given.element([rank]));
    const counts = countsBetween((rank) => starts.element([indexAt(firstFor, rank)]));
    const arrived = routeRows(lengths, given, a.room);
    const offsets = offsetsFrom(arrived.sizes[0], (at) => arrived.element([at]));
    return [offsets, ...packed.map((list) => routeRows(list, counts, op.mul(b.room, op.RANKS)))];
  };
  const [offsets, columns, values] = choose(ONE_RANK, () => [b.offsets, b.columns, b.values], fetch);
  return new Rows(op.sub(offsets.sizes[0], 1), offsets, columns, values);
}

const largest = (count: Expr, of: (at: Expr) => Expr): Expr =>
  sizeFrom(reduce("max", [], [count], (_, [at]) => cast(of(at), "int64")));

/** Gustavson's algorithm: a row of the product is a sum of rows of `right`. One pass counts, and a second adds. */
export function sparseProduct(left: CsrMatrix, right: CsrMatrix, dtype: DType): CsrMatrix {
  const a = new Shard(resplitMatrix(left, left.split));
  const whole = new Shard(resplitMatrix(right, a.isSplit ? right.split : null));
  const [b, rowsNamed] = whole.isSplit ? [fetchRows(a, whole), a.part("slots")] : [whole, a.columns];
  const [width, columnType] = [whole.shape[1], b.columns.dtype];

  const [rows] = axesOver([a.count]);
  const terms = reduce("sum", [rows], [a.length(rows.index)], (_, [step]) =>
    cast(b.length(indexAt(rowsNamed, op.add(a.start(rows.index), step))), "int64"),
  );
  const termsBefore = offsetsFrom(a.count, (row) => terms.element([row]));
  const walk = {
    rows: a.count,
    stepsBefore: (row: Expr) => indexAt(termsBefore, row),
    steps: sizeAt(termsBefore, a.count),
  };
  const last = op.sub(sizeAt(a.offsets, a.count), 1);
  const forEachTerm = (
    code: RoutineWriter,
    row: Expr,
    used: readonly TracedTensor[],
    visit: (column: Expr, term: Expr) => void,
  ): void =>
    code.for("entry", a.start(row), a.end(row), 1, (entry) => {
      // The rows of `b` lie anywhere, and finding one takes a load of its own.
      const named = (ahead: number): Expr => indexAt(rowsNamed, op.minimum(op.add(entry, ahead), last));
      code.prefetch(b.offsets.element([named(2 * ENTRIES_AHEAD)]));
      const coming = code.fix("coming", b.start(named(ENTRIES_AHEAD)));
      for (const list of used) for (const step of [0, USUAL_ROW]) code.prefetch(list.element([op.add(coming, step)]));
      const [inner, factor] = code.letAll("left", [indexAt(rowsNamed, entry), cast(a.values.element([entry]), dtype)]);
      code.for("other", b.start(inner), b.end(inner), 1, (other) =>
        visit(code.fix("column", b.columns.element([other])), op.mul(factor, cast(b.values.element([other]), dtype))),
      );
    });

  const atMost = (row: Expr): Expr =>
    op.minimum(op.sub(walk.stepsBefore(op.add(row, 1)), walk.stepsBefore(row)), width);
  const mostTerms = largest(a.count, atMost);
  const [lengths] = routine({ ...walk, outputs: [["lengths", columnType, a.count]] }, (code, [found]) => {
    const table = new ColumnTable(code, columnType, mostTerms);
    return (row) => {
      const count = code.variable("count", ZERO);
      table.reset(atMost(row));
      forEachTerm(code, row, [b.columns], (column) => table.insert(column, () => code.set(count, op.add(count, 1))));
      found.set(row, cast(count, columnType));
    };
  });

  const longest = largest(a.count, (row) => lengths.element([row]));
  const assembly = new Assembly([a.shape[0], width], left.split, (row) => lengths.element([row]));
  return assembly.fill(walk, [columnType, dtype], (code, columns, values) => {
    const [table, list] = [new ColumnTable(code, columnType, longest), new ColumnList(code, columnType, longest)];
    const sums = code.scratch("sums", dtype, table.room);
    return (row, first) => {
      table.reset(indexAt(lengths, row));
      list.reset();
      forEachTerm(code, row, [b.columns, b.values], (column, term) =>
        table.insert(
          column,
          (slot) => {
            sums.set(slot, term);
            list.append(column);
          },
          (slot) => sums.set(slot, op.add(sums.get(slot), term)),
        ),
      );
      list.forEachSorted((column, place) => {
        columns.set(op.add(first, place), column);
        values.set(op.add(first, place), sums.get(table.find(column)));
      });
    };
  });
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
