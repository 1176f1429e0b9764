/**
 * The form for a few rows, whose time goes on reading the right operand. That is read once and as it lies, a few of its
 * rows at a time, and the sums wait in the first-level cache.
 */
import { identityOf } from "../../../ir/combiner.js";
import { type Expr, ZERO, indexVariable, lane, load } from "../../../ir/expr.js";
import { add, less } from "../../../ir/ops/index.js";
import { Point } from "../../point.js";
import { cutTail, tailMask } from "../lanes.js";
import { type BlockWriter, type Form, offsetIn } from "./block.js";

export const MAX_STREAMED_ROWS = 8;
const VECTORS = 2;

export const streamed: Form = {
  name: "streamed",
  write(writer) {
    const { code, block, lanes, machine, term } = writer;
    const { memory } = block.sums;
    const forEachSum = (body: (row: Expr, column: Expr) => void): void =>
      code.for("row", ZERO, block.rows, 1, (row) =>
        code.for("first", ZERO, block.columns, lanes, (first) => body(row, add(first, lane(lanes)))),
      );
    forEachSum((row, column) =>
      code.store(memory, runningAt(writer, row, column), identityOf(term.combiner, memory.type)),
    );
    const steps = { index: indexVariable("step"), start: ZERO, end: block.depth };
    const { bulk, tail } = cutTail(code, new Point(), steps, machine.streamedSteps);
    code.for("step", ZERO, bulk.end, machine.streamedSteps, (step) => sweep(writer, step, machine.streamedSteps));
    code.for("step", tail.start, tail.end, 1, (step) => sweep(writer, step, 1));
    forEachSum((row, column) =>
      writer.keep(
        [offsetIn(block.sums, row, column)],
        code.mutable("sum", [load(memory, runningAt(writer, row, column))], lanes),
      ),
    );
  },
};

/** The sums of this call lie in the band's spare rows, so that no one sum takes in very many terms. */
const runningAt = ({ block }: BlockWriter, row: Expr, column: Expr): Expr =>
  offsetIn(block.sums, add(row, MAX_STREAMED_ROWS), column);

/** Takes `count` steps across all columns. */
function sweep(writer: BlockWriter, firstStep: Expr, count: number): void {
  const { code, block, lanes } = writer;
  const steps = Array.from({ length: count }, (_, at) => add(firstStep, at));
  code.for("left", ZERO, block.columns, VECTORS * lanes, (left) => {
    const vectors = Array.from({ length: VECTORS }, (_, at) => {
      const first = add(left, at * lanes);
      const mask = code.let("mask", lanes === 1 ? less(first, block.columns) : tailMask(first, block.columns, lanes));
      const column = add(first, lane(lanes));
      const right = steps.map((step) => {
        for (const view of block.right)
          code.add({ kind: "prefetch", memory: view.memory, offset: offsetIn(view, first, add(step, 2 * count)) });
        return code.letAll(
          "right",
          block.right.map((view) => load(view.memory, offsetIn(view, column, step), mask)),
        );
      });
      return { column, right };
    });
    code.for("row", ZERO, block.rows, 1, (row) => {
      const offsets = vectors.map(({ column }) => runningAt(writer, row, column));
      const sums = vectors.map(({ right }, at) =>
        steps.reduce(
          (sum, step, place) => writer.step(sum, writer.elementsOf(block.left, row, step), right[place]),
          load(block.sums.memory, offsets[at]),
        ),
      );
      code.letAll("sum", sums).forEach((sum, at) => code.store(block.sums.memory, offsets[at], sum));
    });
  });
}
