/**
 * Vectors along one axis of operands that are contiguous along another. Gathering each lane would be slow, so square
 * blocks are loaded as they lie, turned over in registers, and kept in scratch memory.
 */
import { type ScalarType, isComplex } from "../../ir/dtype.js";
import {
  type Expr,
  type ExprOf,
  ONE,
  TRUE,
  type Variable,
  ZERO,
  cast,
  int,
  lane,
  load,
  variable,
} from "../../ir/expr.js";
import { type Routine, newMemory } from "../../ir/kernel.js";
import { add, and, equal, minimum, mul, select, sub } from "../../ir/ops/index.js";
import { type Rewrite, strideOf, substitution } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import type { Draft } from "../draft.js";
import { type Range, loadsIn } from "../nest.js";
import { type Point, forEachPoint } from "../point.js";
import { routineFor } from "../routine.js";
import { swapped } from "./lane-folds.js";
import { forEachMasked, tailMask } from "./lanes.js";

export class Transposer {
  readonly #operands: readonly ExprOf<"load">[];
  readonly #stands: readonly Variable[];
  /** Makes expressions read what `forEach` has turned over. */
  readonly staged: Rewrite;

  /** `rows` is the index along which operands are contiguous, and `columns` the one along which vectors are wanted. */
  constructor(
    private readonly draft: Draft,
    exprs: readonly Expr[],
    rows: Variable,
    columns: Variable,
    private readonly lanes: number,
  ) {
    this.#operands = loadsIn(exprs).filter(({ type, args: [offset, guard] }) => {
      const jumps = ![undefined, ZERO, ONE].includes(strideOf(offset, columns));
      return (
        lanes > 1 &&
        jumps &&
        strideOf(offset, rows) === ONE &&
        guard === TRUE &&
        !isComplex(type) &&
        loadsIn([offset]).length === 0
      );
    });
    this.#stands = this.#operands.map(({ memory, type }) => variable(memory.name, type));
    this.staged = substitution(this.#operands.map((operand, at) => [operand, this.#stands[at]]));
  }

  get isNeeded(): boolean {
    return this.#operands.length > 0;
  }

  /** Visits each row of each masked vector of columns, a vector's rows before the next vector's. */
  forEach(outer: Point, rows: Range, columns: Range, body: (point: Point, first: Expr) => void): void {
    const { draft, lanes } = this;
    const { code } = draft;
    const blocks = this.#operands.map(({ type }) => draft.scratch(newMemory("turned", type), int(lanes * lanes)));
    forEachMasked(code, outer, columns, lanes, (column, left) => {
      if (!this.isNeeded) return forEachPoint(code, column, [rows], (point) => body(point, left));
      code.for("top", rows.start, rows.end, lanes, (top) => {
        this.#operands.forEach(({ memory, args: [offset] }, at) => {
          const { place } = outer.at(rows.index, top).at(columns.index, left);
          const stride = strideOf(offset, columns.index) as Expr;
          const scalars = [place(offset), place(stride), sub(columns.end, left), sub(rows.end, top)];
          code.add({ kind: "call", routine: turning(memory.type, lanes), arrays: [memory, blocks[at]], scalars });
        });
        code.for(rows.index.name, top, minimum(add(top, lanes), rows.end), 1, (row) => {
          const values = blocks.map((block) => load(block, add(mul(sub(row, top), lanes), lane(lanes))));
          body(column.at(rows.index, row).with(this.#stands, values), left);
        });
      });
    });
  }
}

/** Turns a square over, of which only so many `lines` of that `length` may be read, and asks for the one below it. */
const turning = (type: ScalarType, lanes: number): Routine =>
  routineFor(`turn ${type} ${lanes}`, (code) => {
    const [source, block] = [newMemory("source", type), newMemory("block", type)];
    const scalars = ["start", "stride", "lines", "length"].map((name) => variable(name, "index"));
    const [start, stride, lines, length] = scalars;
    const mask = code.let("mask", tailMask(ZERO, length, lanes));
    const loaded = Array.from({ length: lanes }, (_, line) => {
      code.add({ kind: "prefetch", memory: source, offset: add(start, mul(stride, lanes + line)) });
      const first = add(start, mul(stride, minimum(line, sub(lines, 1))));
      return code.let("line", load(source, add(first, lane(lanes)), mask));
    });
    turnedOver(code, loaded).forEach((line, down) => code.store(block, add(lane(lanes), down * lanes), line));
    const arrays = [source, block].map((memory) => ({ memory, written: memory === block }));
    return { name: "turn", arrays, scalars };
  });

/** Swaps the off-diagonal quarters of ever larger squares. */
function turnedOver(code: Builder, given: readonly Expr[]): readonly Expr[] {
  const lanes = given.length;
  let lines = given;
  for (let size = 1; size < lanes; size *= 2) {
    const before = lines;
    const part = and(cast(lane(lanes), "int32"), size);
    lines = code.letAll(
      "line",
      before.map((own, at) => select(equal(part, at & size), own, swapped(before[at ^ size], size))),
    );
  }
  return lines;
}
