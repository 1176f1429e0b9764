/**
 * The usual form. A tile of outputs stays in registers while a strip of packed columns streams past it from the
 * second-level cache, and the rows' elements are broadcast. For a right operand, `across` leads to the next strip.
 */
import { type Expr, ZERO, indexVariable, int, lane, load } from "../../../ir/expr.js";
import { add, less, minimum, mul, partsFor, sub } from "../../../ir/ops/index.js";
import { costOf } from "../../../ir/traverse.js";
import { Point } from "../../point.js";
import { forEachInRuns } from "../lanes.js";
import { type BlockWriter, type Form, offsetIn } from "./block.js";

/** The most work on a term beside which the loop's own instructions count. */
const BARE_TERM = 2;

export const tiles: Form = {
  name: "tiles",
  write(writer) {
    const { code, lanes, block, machine } = writer;
    const { rows: height, vectors } = machine.tile;
    const width = lanes * vectors;
    code.for("strip", ZERO, partsFor(block.columns, width), 1, (strip) => {
      const rest = code.let("rest", sub(block.columns, mul(strip, width)));
      // The last strip may be narrower. Only a whole one has lower tiles for the last rows.
      const fitted = (top: Expr, rows: number, count: number): void => {
        const write = (): void => writeTile(writer, { top, strip, rows, vectors: count });
        if (count < vectors || rows <= 2) write();
        else code.if(less(rows - 2, sub(block.rows, top)), write, () => fitted(top, rows - 2, count));
      };
      const down = (count: number): void => {
        const write = (): void => code.for("top", ZERO, block.rows, height, (top) => fitted(top, height, count));
        if (count === 1) write();
        else code.if(less((count - 1) * lanes, rest), write, () => down(count - 1));
      };
      down(vectors);
    });
  },
};

interface Tile {
  readonly top: Expr;
  readonly strip: Expr;
  readonly rows: number;
  readonly vectors: number;
}

/** A tile that hangs over the last row repeats that row. */
function writeTile(writer: BlockWriter, { top, strip, rows, vectors }: Tile): void {
  const { code, lanes, block, machine, term } = writer;
  const lines = Array.from({ length: rows }, (_, down) =>
    code.let("row", down === 0 ? top : minimum(add(top, down), sub(block.rows, 1))),
  );
  const columns = Array.from({ length: vectors }, (_, at) => add(lane(lanes), at * lanes));
  const leftEdge = mul(strip, int(lanes * machine.tile.vectors));
  const cells = lines.flatMap((line) =>
    columns.map((column) => code.letAll("cell", writer.elementsOf(block.cells, line, add(leftEdge, column)))),
  );
  const sums = writer.newSums(rows * vectors);
  const steps = { index: indexVariable("step"), start: ZERO, end: block.depth };
  const isFull = rows === machine.tile.rows && vectors === machine.tile.vectors;
  const run = isFull && costOf([term.body]) <= BARE_TERM ? machine.tile.steps : 1;
  forEachInRuns(code, new Point(), [steps], run, (points) => {
    for (const step of points.map(({ place }) => place(steps.index))) {
      const right = columns.map((column) =>
        block.right.map((view) => load(view.memory, add(offsetIn(view, strip, step), column))),
      );
      const next = lines.flatMap((line, down) => {
        const left = writer.elementsOf(block.left, line, step);
        return right.map((values, at) =>
          writer.step(sums[down * vectors + at], left, values, cells[down * vectors + at]),
        );
      });
      code.assign(sums, next);
    }
  });
  writer.keep(
    lines.flatMap((_, down) => columns.map((column) => offsetIn(block.sums, add(top, down), add(leftEdge, column)))),
    sums,
  );
}
