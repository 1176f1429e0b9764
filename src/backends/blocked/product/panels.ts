/** The right operands of the tiles, worked out once and laid out as those read them: strip by strip, and step by step. */
import { type Expr, FALSE, TRUE, ZERO, int, lane } from "../../../ir/expr.js";
import { type Memory, newMemory } from "../../../ir/kernel.js";
import {
  add,
  allOf,
  and,
  less,
  lessEqual,
  minimum,
  mul,
  not,
  partsFor,
  partsIn,
  rem,
  select,
  sub,
} from "../../../ir/ops/index.js";
import { offsetOf, productOf } from "../../../ir/polynomial.js";
import { dependsOn, variablesIn } from "../../../ir/traverse.js";
import { type Range, lengthOf, loadsIn, wholeLengthOf } from "../../nest.js";
import { Point, forEachPoint } from "../../point.js";
import { forEachMasked, forEachPart } from "../lanes.js";
import { forEachShare } from "../partition.js";
import { pointAt } from "../flat-rows.js";
import { Transposer } from "../transpose.js";
import type { View } from "./block.js";
import { prefetchStepsAhead, stepsBefore } from "./operands.js";
import type { Plan } from "./plan.js";

/** The name of a stage that packs ahead. */
export const PACKING = "pack";

/** So many rows repay packing a panel for them alone, which then stays in the core's own cache. */
const ENOUGH_ROWS = 256;

/** Where the panels for some columns and some steps lie. */
interface Packing {
  readonly memories: readonly Memory[];
  readonly start: Expr;
  readonly steps: readonly Range[];
}

/** Where the tiles find their right operands, under a condition. */
export interface Place {
  readonly when: Expr;
  readonly right: readonly View[];
}

const depthOf = (steps: readonly Range[]): Expr => productOf(steps.map(lengthOf));

export class Panels {
  readonly #sources: readonly Expr[];
  /** The outer axes along which the panels differ. */
  readonly #batch: readonly Range[];
  /** A host expression for whether all panels are packed in a stage of their own. */
  readonly #isAhead: Expr;
  readonly #ahead: readonly Memory[];

  constructor(private readonly plan: Plan) {
    this.#sources = plan.parts.right.map(({ source }) => source);
    this.#batch = plan.outer.filter(({ index }) => this.#sources.some((source) => dependsOn(source, index)));
    this.#isAhead = this.#suitsPackingAhead();
    this.#ahead = this.#isAhead === FALSE ? [] : this.#packAhead();
  }

  /** Packs what has to be packed now. For some strips of the panel, it gives each place where they may be. */
  prepare(outer: Point, panel: Range, pass: readonly Range[]): (strips: Range) => Place[] {
    const { draft, stripWidth, takesTiles, passDepth, panelColumns, nest } = this.plan;
    const packings: [Expr, Packing][] = [];
    if (this.#isAhead !== FALSE) {
      const passStart = mul(pass[0].start, depthOf(pass.slice(1)));
      const start = draft.code.let("panelStart", add(this.#startAhead(outer, panel.start), mul(passStart, stripWidth)));
      packings.push([this.#isAhead, { memories: this.#ahead, start, steps: nest.reduced }]);
    }
    if (this.#isAhead !== TRUE) {
      const packs = and(takesTiles, not(this.#isAhead));
      const length = select(packs, mul(passDepth, panelColumns), 0);
      const memories = this.#sources.map(({ type }) => draft.scratch(newMemory("panel", type), length));
      const packing = { memories, start: ZERO, steps: pass };
      draft.code.if(packs, () => this.#pack(outer, panel, packing));
      packings.push([not(this.#isAhead), packing]);
    }
    return (strips) =>
      packings.map(([when, { memories, start, steps }]) => ({
        when,
        right: memories.map((memory) => ({
          memory,
          start: add(start, mul(sub(strips.start, panel.start), depthOf(steps))),
          across: mul(depthOf(steps), stripWidth),
          along: stripWidth,
        })),
      }));
  }

  #suitsPackingAhead(): Expr {
    const { draft, nest, row, outer, rowsAtOnce, packsOnce } = this.plan;
    const indices = [...nest.axes, ...nest.reduced].map(({ index }) => index);
    const isReady = (source: Expr): boolean =>
      [...variablesIn(source)].every((used) => used.onHost || indices.includes(used)) &&
      loadsIn([source]).every(({ memory }) => draft.isInput(memory));
    if (nest.reduced.some(({ start, whole }) => whole ?? start !== ZERO) || !this.#sources.every(isReady)) return FALSE;
    if (packsOnce) return TRUE;
    const sharing = outer.filter((range) => !this.#batch.includes(range));
    if (!rowsAtOnce && sharing.length === 0) return FALSE;
    const served = minimum(rowsAtOnce ?? wholeLengthOf(row), wholeLengthOf(row));
    return and(less(served, ENOUGH_ROWS), lessEqual(mul(served, 2), productOf([row, ...sharing].map(wholeLengthOf))));
  }

  get #strips(): Expr {
    return partsFor(wholeLengthOf(this.plan.column), this.plan.stripWidth);
  }

  #startAhead(outer: Point, firstColumn: Expr): Expr {
    const { stripWidth, nest } = this.plan;
    const matrix = offsetOf(
      this.#batch.map(({ index }) => outer.place(index)),
      this.#batch.map(wholeLengthOf),
    );
    return mul(add(productOf([matrix, this.#strips, int(stripWidth)]), firstColumn), depthOf(nest.reduced));
  }

  #packAhead(): Memory[] {
    const { draft, nest, column, stripWidth, takesTiles } = this.plan;
    const { code } = draft;
    // A rank that has no share of the outputs has not fetched the operands either.
    const isNeeded = allOf([takesTiles, this.#isAhead, ...nest.axes.map((range) => less(0, wholeLengthOf(range)))]);
    const count = select(isNeeded, productOf([this.#strips, ...this.#batch.map(wholeLengthOf)]), 0);
    const length = productOf([count, depthOf(nest.reduced), int(stripWidth)]);
    const memories = this.#sources.map(({ type }) => draft.workspace("panels", type, length));
    forEachShare(draft, PACKING, count, 1, length, (first, end) =>
      code.for("strip", first, end, 1, (strip) => {
        const start = code.let("left", mul(rem(strip, this.#strips), stripWidth));
        const columns = {
          ...column,
          start,
          end: code.let("right", minimum(add(start, stripWidth), wholeLengthOf(column))),
        };
        const outer = pointAt(code, this.#batch, partsIn(strip, this.#strips));
        this.#pack(outer, columns, { memories, start: this.#startAhead(outer, start), steps: nest.reduced });
      }),
    );
    return memories;
  }

  /** Lanes past the last column are stored too. They hold zeros, or whatever the source makes of zeros. */
  #pack(outer: Point, columns: Range, { memories, start, steps }: Packing): void {
    const { draft, lanes, stripWidth } = this.plan;
    const { code } = draft;
    const innermost = steps[steps.length - 1];
    const transposer = new Transposer(draft, this.#sources, innermost.index, columns.index, lanes);
    const store = (strip: Range, point: Point, first: Expr): void => {
      const step = add(
        mul(sub(strip.start, columns.start), depthOf(steps)),
        mul(point.place(stepsBefore(steps)), stripWidth),
      );
      const offset = add(add(start, step), add(sub(first, strip.start), lane(lanes)));
      this.#sources.forEach((source, at) => code.store(memories[at], offset, point.place(transposer.staged(source))));
    };
    const forEachStrip = (body: (strip: Range) => void): void => forEachPart(code, columns, int(stripWidth), body);
    if (transposer.isNeeded) {
      return forEachStrip((strip) =>
        forEachPoint(code, outer, steps.slice(0, -1), (step) =>
          transposer.forEach(step, innermost, strip, (point, first) => store(strip, point, first)),
        ),
      );
    }
    forEachPoint(code, outer, steps, (step) =>
      forEachStrip((strip) =>
        forEachMasked(code, step, strip, lanes, (point, first) => {
          for (const source of this.#sources) prefetchStepsAhead(code, source, step.at(columns.index, first), steps);
          store(strip, point, first);
        }),
      ),
    );
  }
}
