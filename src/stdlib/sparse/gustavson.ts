/**
 * Gustavson's algorithm: a row of the product is a sum of rows of the right factor. One pass counts each row's columns,
 * and a second adds up their terms. A row whose columns lie close together is added up in a window of them, and any
 * other in a hash table, so that memory never follows the matrix's width.
 */
import type { Assembly } from "../../compiler/sparse/assemble.js";
import { type Rows, indexAt, offsetsFrom, sizeAt, sizeFrom } from "../../compiler/sparse/shard.js";
import { type Expr, type TracedTensor, ZERO, axesOver, cast, int, op, reduce } from "../../compiler/trace/index.js";
import { type RoutinePlan, type RoutineWriter, routine } from "../../compiler/trace/routine.js";
import type { DType } from "../../ir/dtype.js";
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { ColumnList, ColumnTable } from "./accumulator.js";

/** Looking through a window of so many columns for each term is still quicker than sorting. */
const MAX_SPARSENESS = 32;
const ENTRIES_AHEAD = 12;
/** A short row often reaches into a second cache line. */
const USUAL_ROW = 8;

const largest = (count: Expr, of: (at: Expr) => Expr): Expr =>
  sizeFrom(reduce("max", [], [count], (_, [at]) => cast(of(at), "int64")));

export class Gustavson {
  readonly #termsBefore: TracedTensor;
  readonly #walk: Omit<RoutinePlan, "outputs">;
  readonly #lastEntry: Expr;

  /** The columns of `a` name rows of `b`, whose own are below `width`. */
  constructor(
    private readonly a: Rows,
    private readonly b: Rows,
    private readonly width: Expr,
    private readonly dtype: DType,
  ) {
    const [rows] = axesOver([a.count]);
    const terms = reduce("sum", [rows], [a.length(rows.index)], ([row], [step]) =>
      cast(b.length(indexAt(a.columns, op.add(a.start(row), step))), "int64"),
    );
    this.#termsBefore = offsetsFrom(a.count, (row) => terms.element([row]));
    const stepsBefore = (row: Expr): Expr => indexAt(this.#termsBefore, row);
    this.#walk = { rows: a.count, stepsBefore, steps: sizeAt(this.#termsBefore, a.count) };
    this.#lastEntry = op.sub(sizeAt(a.offsets, a.count), 1);
  }

  /** The number of entries in each row of the product. */
  countColumns(): TracedTensor {
    const { a, b, width } = this;
    const { stepsBefore } = this.#walk;
    const atMost = (row: Expr): Expr => op.minimum(op.sub(stepsBefore(op.add(row, 1)), stepsBefore(row)), width);
    const most = largest(a.count, atMost);
    return routine({ ...this.#walk, outputs: [["lengths", b.columns.dtype, a.count]] }, (code, [lengths]) => {
      const table = this.#tableFor(code, most);
      return (row) => {
        const count = code.variable("count", ZERO);
        const { low, isNarrow } = this.#windowOf(code, row, atMost(row), [b.columns]);
        table.reset(atMost(row));
        const inWindow = (column: Expr): void => {
          const slot = op.sub(cast(column, "index"), low);
          code.set(count, op.add(count, cast(op.not(table.isUsed(slot)), "index")));
          table.use(slot);
        };
        const inTable = (column: Expr): void => table.insert(column, () => code.set(count, op.add(count, 1)));
        code.if(
          isNarrow,
          () => this.#forEachTerm(code, row, inWindow),
          () => this.#forEachTerm(code, row, inTable),
        );
        lengths.set(row, cast(count, b.columns.dtype));
      };
    })[0];
  }

  addUp(assembly: Assembly, lengths: TracedTensor): CsrMatrix {
    const { a, b, dtype } = this;
    const longest = largest(a.count, (row) => lengths.element([row]));
    return assembly.fill(this.#walk, [b.columns.dtype, dtype], (code, columns, values) => {
      const [table, list] = [this.#tableFor(code, longest), new ColumnList(code, b.columns.dtype, longest)];
      const sums = code.scratch("sums", dtype, table.room);
      const add = (slot: Expr, term: Expr): void => sums.set(slot, op.add(sums.get(slot), term));

      const inWindow = (row: Expr, first: Expr, low: Expr, span: Expr): void => {
        code.for("slot", ZERO, span, 1, (slot) => sums.set(slot, 0));
        this.#forEachTerm(code, row, (column, term) => {
          add(op.sub(cast(column, "index"), low), term);
          table.use(op.sub(cast(column, "index"), low));
        });
        // The last slot is in use, so what an unused one writes is always overwritten.
        const next = code.variable("next", first);
        code.for("slot", ZERO, span, 1, (slot) => {
          columns.set(next, cast(op.add(low, slot), b.columns.dtype));
          values.set(next, sums.get(slot));
          code.set(next, op.add(next, cast(table.isUsed(slot), "index")));
        });
      };

      const inTable = (row: Expr, first: Expr): void => {
        list.reset();
        this.#forEachTerm(code, row, (column, term) => {
          const begin = (slot: Expr): void => {
            sums.set(slot, term);
            list.append(column);
          };
          table.insert(column, begin, (slot) => add(slot, term));
        });
        list.forEachSorted((column, place) => {
          columns.set(op.add(first, place), column);
          values.set(op.add(first, place), sums.get(table.find(column)));
        });
      };

      return (row, first) => {
        const { low, span, isNarrow } = this.#windowOf(code, row, indexAt(lengths, row), [b.columns, b.values]);
        table.reset(indexAt(lengths, row));
        code.if(
          isNarrow,
          () => inWindow(row, first, low, span),
          () => inTable(row, first),
        );
      };
    });
  }

  #tableFor(code: RoutineWriter, most: Expr): ColumnTable {
    return new ColumnTable(code, this.b.columns.dtype, most, op.minimum(op.mul(most, MAX_SPARSENESS), this.width));
  }

  /** The columns between which a row of so many entries lies. On the way, it prefetches from `used` for later rows. */
  #windowOf(code: RoutineWriter, row: Expr, entries: Expr, used: readonly TracedTensor[]) {
    const { a, b } = this;
    const [low, high] = code.mutable("edge", [this.width, int(-1)]);
    code.for("entry", a.start(row), a.end(row), 1, (entry) => {
      // The rows of `b` lie anywhere, and finding one takes a load of its own.
      const named = (ahead: number): Expr => indexAt(a.columns, op.minimum(op.add(entry, ahead), this.#lastEntry));
      code.prefetch(b.offsets.element([named(2 * ENTRIES_AHEAD)]));
      const coming = code.fix("coming", b.start(named(ENTRIES_AHEAD)));
      for (const list of used) for (const step of [0, USUAL_ROW]) code.prefetch(list.element([op.add(coming, step)]));

      const [start, end] = code.letAll("other", [b.start(indexAt(a.columns, entry)), b.end(indexAt(a.columns, entry))]);
      const edges = [op.minimum(low, indexAt(b.columns, start)), op.maximum(high, indexAt(b.columns, op.sub(end, 1)))];
      code.if(op.less(start, end), () => code.assign([low, high], edges));
    });
    const span = code.fix("span", op.maximum(op.add(op.sub(high, low), 1), 0));
    return { low, span, isNarrow: op.lessEqual(span, op.mul(entries, MAX_SPARSENESS)) };
  }

  #forEachTerm(code: RoutineWriter, row: Expr, visit: (column: Expr, term: Expr) => void): void {
    const { a, b, dtype } = this;
    code.for("entry", a.start(row), a.end(row), 1, (entry) => {
      const [inner, factor] = code.letAll("left", [indexAt(a.columns, entry), cast(a.values.element([entry]), dtype)]);
      code.for("other", b.start(inner), b.end(inner), 1, (other) =>
        visit(code.fix("column", b.columns.element([other])), op.mul(factor, cast(b.values.element([other]), dtype))),
      );
    });
  }
}
