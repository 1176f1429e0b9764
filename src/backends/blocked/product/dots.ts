/**
 * A tile of dot products, with vectors along the reduction. It needs no packing and wastes no lanes on missing columns,
 * so it wins where there are few columns or few rows, as long as the operands are contiguous that way.
 */
import { type Expr, ZERO, indexVariable } from "../../../ir/expr.js";
import { add, minimum, mul, partsIn, rem, select, sub } from "../../../ir/ops/index.js";
import { Point } from "../../point.js";
import { foldEach } from "../lane-folds.js";
import { cutTail, forEachFull, forEachMasked } from "../lanes.js";
import { BAND_ROWS, type BlockWriter, type Form, type View, offsetIn } from "./block.js";

const COLUMNS_OF_ONE_ROW = 8;

interface Shape {
  readonly rows: number;
  readonly columns: number;
}

/** The lines of the large operand that a tile asks for, since short runs of several defeat the processor's guesses. */
type Ahead = (top: Expr, left: Expr) => { readonly views: readonly View[]; readonly lines: readonly Expr[] };

const run = (first: Expr, count: number): Expr[] => Array.from({ length: count }, (_, at) => add(first, at));

const nextColumns =
  ({ block }: BlockWriter, { columns }: Shape): Ahead =>
  (_, left) => ({ views: block.right, lines: run(add(left, columns), columns) });

/** Tiles side by side take turns with the halves of their rows in the next band, so that memory is kept evenly busy. */
const nextBand =
  ({ block, code }: BlockWriter, { rows, columns }: Shape): Ahead =>
  (top, left) => {
    const half = mul(rem(partsIn(left, columns), 2), rows / 2);
    return { views: block.left, lines: run(code.let("ahead", add(add(top, BAND_ROWS), half)), rows / 2) };
  };

function dots(name: string, aheadFor: typeof nextBand, fixed?: Shape): Form {
  return {
    name,
    write(writer) {
      const { code, block, machine } = writer;
      const shape = fixed ?? machine.dots;
      code.for("left", ZERO, block.columns, shape.columns, (left) =>
        code.for("top", ZERO, block.rows, shape.rows, (top) =>
          writeTile(writer, shape, top, left, aheadFor(writer, shape)(top, left)),
        ),
      );
    },
  };
}

export const dotsOfOneRow = dots("dotsOfOneRow", nextColumns, { rows: 1, columns: COLUMNS_OF_ONE_ROW });
export const dotsOfFewRows = dots("dotsOfFewRows", nextColumns);
export const dotsOfFewColumns = dots("dotsOfFewColumns", nextBand);

/** A tile that hangs over the block's edge repeats its last row or column. */
function writeTile(writer: BlockWriter, shape: Shape, top: Expr, left: Expr, ahead: ReturnType<Ahead>): void {
  const { code, block, lanes, term } = writer;
  const clamped = (name: string, lines: readonly Expr[], end: Expr): Expr[] =>
    lines.map((line, at) => code.let(name, at === 0 ? line : minimum(line, sub(end, 1))));
  const columns = clamped("column", run(left, shape.columns), block.columns);
  const cells = clamped("row", run(top, shape.rows), block.rows).flatMap((row) =>
    columns.map((column) => ({ row, column })),
  );
  const sums = writer.newSums(cells.length);
  const steps = { index: indexVariable("step"), start: ZERO, end: block.depth };
  const advance = ({ place, mask }: Point): void => {
    const at = (views: readonly View[], line: Expr): Expr[] => writer.elementsOf(views, line, place(steps.index), mask);
    const next = cells.map(({ row, column }, cell) =>
      select(mask, writer.step(sums[cell], at(block.left, row), at(block.right, column)), sums[cell]),
    );
    code.assign(sums, next);
  };
  const { bulk, tail } = cutTail(code, new Point(), steps, lanes);
  forEachFull(code, new Point(), bulk, lanes, 1, ([point], first) => {
    for (const view of ahead.views.filter(({ along }) => along !== 0)) {
      for (const line of ahead.lines)
        code.add({ kind: "prefetch", memory: view.memory, offset: offsetIn(view, line, first) });
    }
    advance(point);
  });
  forEachMasked(code, new Point(), tail, lanes, advance);
  writer.keep(
    cells.map(({ row, column }) => offsetIn(block.sums, row, column)),
    code.mutable("total", foldEach(code, term.combiner, sums)),
  );
}
