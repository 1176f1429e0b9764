/**
 * A product as a tile of dot products, with vectors along the reduction. It needs no packing and wastes no lanes on
 * missing columns, so it wins where there are few columns or few rows, as long as the operands are contiguous that way.
 */
import { type PlainCombiner, combiners, identityOf } from "../../ir/combiner.js";
import { type Expr, FALSE, ONE, ZERO, int } from "../../ir/expr.js";
import { add, ceildiv, floordiv, less, minimum, mul, remainder, roundUp, select, sub } from "../../ir/ops/index.js";
import { productOf } from "../../ir/polynomial.js";
import { dependsOn, strideOf } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { type Nest, type NestFold, type Range, lengthOf, loadsIn, variesWith } from "../nest.js";
import type { Point } from "../point.js";
import { foldLanes } from "./lane-folds.js";
import { cutTail, forEachFull, forEachMasked, lanesFor } from "./lanes.js";
import type { Machine } from "./machine.js";

/** What it costs to add up the lanes of one sum, in steps of the reduction. */
const FOLD_STEPS = 8;
/** Packing a panel takes as long as passing so many rows over it. */
const PACKING_ROWS = 24;
/**
 * A tile's columns stay in the first-level cache for a band of rows. The next band is prefetched, since short runs of
 * several rows defeat the processor's own guesses.
 */
const BAND_ROWS = 16;

/** A host expression for whether dot products take fewer steps than panels would, which a loop may pack only once. */
export function suitsDots(
  machine: Machine,
  whole: Nest,
  axes: { row: Range; column: Range },
  lanes: number,
  packsOnce: boolean,
): Expr {
  const [along, ...others] = whole.reduced;
  const [rows, columns] = [axes.row, axes.column].map(({ index }) => whole.axes.find((range) => range.index === index));
  const operands = loadsIn([whole.folds[0].term]).filter((operand) => variesWith(operand, [along]));
  const isContiguous = operands.every(({ args }) => strideOf(args[0], along.index) === ONE);
  if (lanes === 1 || others.length > 0 || !isContiguous || !rows || !columns || !lengthOf(along).onHost) return FALSE;
  const [height, width, depth] = [rows, columns, along].map(lengthOf);
  const byDots = [
    roundUp(height, machine.dots.rows),
    roundUp(width, machine.dots.columns),
    add(ceildiv(depth, lanes), FOLD_STEPS),
  ];
  const passes = packsOnce ? roundUp(height, machine.tile.rows) : add(height, PACKING_ROWS);
  return less(productOf(byDots), productOf([passes, ceildiv(width, lanes), depth]));
}

interface Strip {
  readonly outer: Point;
  readonly rows: Range;
  readonly columns: Range;
  readonly along: Range;
}

export interface Cell {
  readonly row: Expr;
  readonly column: Expr;
  readonly total: Expr;
}

/** A tile that hangs over the strip's edge repeats its last row or column, so `take` may get one cell twice. */
export function emitDots(
  code: Builder,
  machine: Machine,
  fold: NestFold,
  strip: Strip,
  take: (cells: Cell[]) => void,
): void {
  const { outer, rows, columns, along } = strip;
  const { rows: height, columns: width } = machine.dots;
  const combiner = fold.combiner as PlainCombiner;
  const lanes = lanesFor(machine, [fold.term.type]);
  const streamed = loadsIn([fold.term]).filter(
    (operand) =>
      dependsOn(operand, rows.index) && variesWith(operand, [along]) && loadsIn([operand.args[0]]).length === 0,
  );
  const run = (name: string, first: Expr, count: number, { end }: Range): Expr[] =>
    Array.from({ length: count }, (_, at) => code.let(name, at === 0 ? first : minimum(add(first, at), sub(end, 1))));

  const forEachTile = (body: (top: Expr, left: Expr) => void): void =>
    code.for("band", rows.start, rows.end, BAND_ROWS, (band) =>
      code.for("left", columns.start, columns.end, width, (left) =>
        code.for("top", band, minimum(add(band, BAND_ROWS), rows.end), height, (top) => body(top, left)),
      ),
    );

  forEachTile((top, left) => {
    const across = run("column", left, width, columns);
    const cells = run("row", top, height, rows).flatMap((row) => across.map((column) => ({ row, column })));
    const sums = code.mutable(
      "sum",
      cells.map(() => identityOf(combiner, fold.term.type)),
      lanes,
    );
    const step = (point: Point): void =>
      code.assign(
        sums,
        cells.map(({ row, column }, at) => {
          const term = point.at(rows.index, row).at(columns.index, column).place(fold.term);
          return select(point.mask, combiners[combiner].step([sums[at]], term, ZERO)[0], sums[at]);
        }),
      );
    // Tiles side by side take turns with the halves of the rows ahead, so that memory is kept evenly busy.
    const half = remainder(floordiv(sub(left, columns.start), width), 2);
    const ahead = code.let("ahead", add(add(top, BAND_ROWS), mul(half, int(height / 2))));
    const { bulk, tail } = cutTail(code, outer, along, lanes);
    forEachFull(code, outer, bulk, lanes, 1, ([point], first) => {
      for (const { memory, args } of streamed) {
        for (let down = 0; down < height / 2; down++) {
          const offset = outer.at(along.index, first).at(rows.index, add(ahead, down)).place(args[0]);
          code.add({ kind: "prefetch", memory, offset });
        }
      }
      step(point);
    });
    forEachMasked(code, outer, tail, lanes, step);
    take(cells.map((cell, at) => ({ ...cell, total: foldLanes(code, combiner, [sums[at]])[0] })));
  });
}
