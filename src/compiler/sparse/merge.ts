/** Combines two sparse matrices entry by entry, by merging their rows. */
import type { DType } from "../../ir/dtype.js";
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { type Expr, TRUE, ZERO, cast, int, op, promoteAll } from "../trace/index.js";
import { type RoutineWriter, routine } from "../trace/routine.js";
import { Assembly } from "./assemble.js";
import { type Shard, indexAt } from "./shard.js";

/** Writes what happens at one column. It is in both rows, or in one. */
type Step = (at: { column: Expr; entries: readonly Expr[]; isIn: readonly Expr[] }) => void;

/** Two patterns mostly share nearly all columns or nearly none, so that is a branch. Which row comes next is none. */
function mergeRow(
  code: RoutineWriter,
  sides: readonly Shard[],
  row: Expr,
  isUnion: boolean,
  columnType: DType,
  step: Step,
): void {
  const entries = code.mutable(
    "entry",
    sides.map((side) => side.start(row)),
  );
  const ends = code.letAll(
    "end",
    sides.map((side) => side.end(row)),
  );
  const columnOf = (side: number, entry: Expr): Expr => cast(sides[side].columns.element([entry]), columnType);
  code.while(op.allOf(entries.map((entry, side) => op.less(entry, ends[side]))), () => {
    const [left, right] = code.letAll(
      "column",
      entries.map((entry, side) => columnOf(side, entry)),
    );
    const advance = (column: Expr, isIn: readonly Expr[]): void => {
      if (isUnion || op.allOf(isIn) === TRUE) step({ column, entries, isIn });
      code.assign(
        entries,
        entries.map((entry, side) => op.add(entry, cast(isIn[side], "index"))),
      );
    };
    code.if(
      op.equal(left, right),
      () => advance(left, [TRUE, TRUE]),
      () => {
        const isLeft = code.fix("isLeft", op.less(left, right));
        advance(op.minimum(left, right), [isLeft, op.not(isLeft)]);
      },
    );
  });
  if (!isUnion) return;
  sides.forEach((_, side) =>
    code.for("rest", entries[side], ends[side], 1, (entry) =>
      step({
        column: columnOf(side, entry),
        entries: sides.map(() => entry),
        isIn: sides.map((__, other) => op.equal(side, other)),
      }),
    ),
  );
}

/** The result has the entries of either, or else of both. `combine` gets 0 for one that is missing. */
export function merge(a: Shard, b: Shard, isUnion: boolean, combine: (a: Expr, b: Expr) => Expr): CsrMatrix {
  const sides = [a, b];
  const columnType = promoteAll("merge", [a.columns.dtype, b.columns.dtype]);
  const walk = {
    rows: a.count,
    stepsBefore: (row: Expr) => op.add(a.start(row), b.start(row)),
    steps: op.add(a.room, b.room),
  };
  const [lengths] = routine({ ...walk, outputs: [["lengths", columnType, a.count]] }, (code, [found]) => (row) => {
    const count = code.variable("count", ZERO);
    mergeRow(code, sides, row, isUnion, columnType, () => code.set(count, op.add(count, 1)));
    found.set(row, cast(count, columnType));
  });
  const dtype = combine(a.values.element([ZERO]), b.values.element([ZERO])).type as DType;
  const assembly = new Assembly(a.shape, a.matrix.split, (row) => indexAt(lengths, row));
  return assembly.fill(walk, [columnType, dtype], (code, columns, values) => {
    const choices = sides.map((side) => code.scratch("choices", side.values.dtype, int(2)));
    for (const pair of choices) pair.set(0, 0);
    // A processor chooses between floats by a branch, which it would guess wrong half of the time.
    const valueAt = (side: number, entry: Expr, isIn: Expr): Expr => {
      const value = sides[side].values.element([entry]);
      if (isIn.kind === "constant") return op.select(isIn, value, 0);
      choices[side].set(1, value);
      return choices[side].get(cast(isIn, "index"));
    };
    return (row, first) => {
      const next = code.variable("next", first);
      mergeRow(code, sides, row, isUnion, columnType, ({ column, entries, isIn }) => {
        const [left, right] = entries.map((entry, side) => valueAt(side, entry, isIn[side]));
        columns.set(next, column);
        values.set(next, combine(left, right));
        code.set(next, op.add(next, 1));
      });
    };
  });
}
