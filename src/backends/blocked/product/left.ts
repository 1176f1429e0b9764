/** The left operands of the tiles: where they lie if their rows are contiguous, and else worked out into scratch memory. */
import { type Expr, ONE, int, lane } from "../../../ir/expr.js";
import { newMemory } from "../../../ir/kernel.js";
import { add, mul, partsFor, partsIn, select, sub } from "../../../ir/ops/index.js";
import { strideOf } from "../../../ir/traverse.js";
import { type Range, loadsIn } from "../../nest.js";
import { type Point, forEachPoint } from "../../point.js";
import { forEachMasked, forEachPart } from "../lanes.js";
import { BAND_ROWS, type View } from "./block.js";
import { liesInPlace, prefetchStepsAhead, stepsBefore, viewOf } from "./operands.js";
import type { Plan } from "./plan.js";

/** The views for a band of the rows. */
export type BandViews = (band: Range) => View[];

/** `pass` is the part of the reduction that is wanted. */
export function prepareLeft(plan: Plan, outer: Point, rows: Range, pass: readonly Range[]): BandViews {
  const views = plan.parts.left.map(({ source }): ((band: Range) => View) => {
    if (liesInPlace(plan, source)) return (band) => viewOf(plan, source, outer, band, pass, "along");
    const isContiguous = (range: Range): boolean =>
      loadsIn([source]).some(({ args }) => strideOf(args[0], range.index) === ONE);
    const pack = isContiguous(rows) && !isContiguous(pass[pass.length - 1]) ? packByStep : packByRow;
    return pack(plan, source, outer, rows, pass);
  });
  return (band) => views.map((view) => view(band));
}

type Pack = (plan: Plan, source: Expr, outer: Point, rows: Range, pass: readonly Range[]) => (band: Range) => View;

// Both store whole vectors. What hangs over is overwritten by the next, or lands in a margin.

const packByRow: Pack = ({ draft, lanes, takesTiles, blockRows, passDepth }, source, outer, rows, pass) => {
  const { code } = draft;
  const across = add(passDepth, lanes);
  const memory = draft.scratch(newMemory("rows", source.type), select(takesTiles, mul(blockRows, across), 0));
  const innermost = pass[pass.length - 1];
  const startOf = (row: Expr): Expr => mul(sub(row, rows.start), across);
  code.if(takesTiles, () =>
    forEachPoint(code, outer, [rows, ...pass.slice(0, -1)], (line) =>
      forEachMasked(code, line, innermost, lanes, (point) =>
        code.store(memory, point.place(add(startOf(rows.index), stepsBefore(pass))), point.place(source)),
      ),
    ),
  );
  return (band) => ({ memory, start: startOf(band.start), across, along: 1 });
};

/** A band's rows lie side by side at each step, as those of a transposed operand do already. */
const packByStep: Pack = ({ draft, lanes, takesTiles, blockRows, passDepth }, source, outer, rows, pass) => {
  const { code } = draft;
  const bandLength = add(mul(passDepth, BAND_ROWS), lanes);
  const length = mul(partsFor(blockRows, BAND_ROWS), bandLength);
  const memory = draft.scratch(newMemory("rows", source.type), select(takesTiles, length, 0));
  const startOf = (band: Range): Expr => mul(partsIn(sub(band.start, rows.start), BAND_ROWS), bandLength);
  code.if(takesTiles, () =>
    forEachPoint(code, outer, pass, (step) =>
      forEachPart(code, rows, int(BAND_ROWS), (band) => {
        const start = code.let("start", add(startOf(band), mul(step.place(stepsBefore(pass)), BAND_ROWS)));
        forEachMasked(code, step, band, lanes, (point, first) => {
          prefetchStepsAhead(code, source, step.at(rows.index, first), pass);
          code.store(memory, add(add(start, sub(first, band.start)), lane(lanes)), point.place(source));
        });
      }),
    ),
  );
  return (band) => ({ memory, start: startOf(band), across: ONE, along: BAND_ROWS });
};
