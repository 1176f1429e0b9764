/**
 * Vectors along one axis of operands that are contiguous along another. Gathering each lane would be slow, so square
 * blocks are loaded as they lie, turned over in registers, and kept in scratch memory.
 */
import { isComplex } from "../../ir/dtype.js";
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
import { newMemory } from "../../ir/kernel.js";
import { add, and, equal, minimum, mul, select, sub } from "../../ir/ops/index.js";
import { type Rewrite, strideOf, substitution } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import type { Draft } from "../draft.js";
import { type Range, loadsIn } from "../nest.js";
import { type Point, forEachPoint } from "../point.js";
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
        const lying = outer.at(rows.index, add(top, lane(lanes)), code.let("mask", tailMask(top, rows.end, lanes)));
        this.#operands.forEach((operand, at) => {
          const lines = Array.from({ length: lanes }, (_, across) => {
            const ahead = outer.at(rows.index, top).at(columns.index, add(left, lanes + across));
            code.add({ kind: "prefetch", memory: operand.memory, offset: ahead.place(operand.args[0]) });
            return code.let(
              "line",
              lying.at(columns.index, minimum(add(left, across), sub(columns.end, 1))).place(operand),
            );
          });
          turnedOver(code, lines).forEach((line, down) => code.store(blocks[at], add(lane(lanes), down * lanes), line));
        });
        code.for(rows.index.name, top, minimum(add(top, lanes), rows.end), 1, (row) => {
          const values = blocks.map((block) => load(block, add(mul(sub(row, top), lanes), lane(lanes))));
          body(column.at(rows.index, row).with(this.#stands, values), left);
        });
      });
    });
  }
}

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
