/**
 * The loops of a nest that is shaped like a matrix product, whatever its body and combiner. Only packing and the
 * work on the sums are the nest's own code. The inner loops are routines, which products share.
 */
import { type Expr, FALSE, TRUE, ZERO, anyLane, int, load } from "../../../ir/expr.js";
import { newMemory } from "../../../ir/kernel.js";
import { add, and, ceildiv, less, lessEqual, maximum, minimum, mul, or, select, sub } from "../../../ir/ops/index.js";
import { productOf } from "../../../ir/polynomial.js";
import type { Draft } from "../../draft.js";
import { type Nest, type Range, lengthOf, wholeLengthOf } from "../../nest.js";
import { Point, forEachPoint } from "../../point.js";
import { forEachMasked, forEachPart } from "../lanes.js";
import type { Machine } from "../machine.js";
import { BAND_ROWS, type Block, type View, callForm, offsetIn } from "./block.js";
import { prepareLeft } from "./left.js";
import { Panels } from "./panels.js";
import { type Plan, type Tiled, planProduct, viewOf } from "./plan.js";
import type { Term } from "./term.js";
import { tiles } from "./tiles.js";

/** `rowsAtOnce` is given if the nest is emitted for one block of rows after another. */
export function emitProduct(draft: Draft, machine: Machine, nest: Nest, tiled: Tiled, rowsAtOnce?: Expr): void {
  const plan = planProduct(draft, machine, nest, tiled, rowsAtOnce);
  const { code } = draft;
  const panels = plan.takesTiles === FALSE ? undefined : new Panels(plan);
  const sumsOf = reserveSums(plan);
  const writePass = (outer: Point, rows: Range, columns: Range, pass: Pass): void => {
    const leftOf = panels && prepareLeft(plan, outer, rows, pass.steps);
    forEachPart(code, columns, plan.panelColumns, (panel) => {
      const places = panels?.prepare(outer, panel, pass.steps) ?? [];
      forEachPart(code, rows, int(BAND_ROWS), (band) => {
        const sums = sumsOf(sub(band.start, rows.start), sub(panel.start, columns.start));
        const blockOf = (term: Term, left: View[], right: View[]): Block => ({
          ...{ left, right, sums, rows: lengthOf(band), columns: lengthOf(panel), isFirst: pass.isFirst },
          scalars: term.scalars.map(({ source }) => outer.place(source)),
          depth: productOf(pass.steps.map(lengthOf)),
        });
        code.if(isAnyNeeded(plan, outer, band, panel), () => {
          for (const { form, when, term, fixed } of plan.unpacked) {
            const left = term.left.map(({ source }) => viewOf(plan, source, outer, band, pass.steps, fixed[0]));
            const right = term.right.map(({ source }) => viewOf(plan, source, outer, panel, pass.steps, fixed[1]));
            code.if(when, () => callForm(code, machine, form, term, blockOf(term, left, right)));
          }
          for (const [when, right] of places) {
            const block = blockOf(plan.parts, leftOf?.(band) ?? [], right);
            code.if(and(plan.takesTiles, when), () => callForm(code, machine, tiles, plan.parts, block));
          }
        });
        code.if(pass.isLast, () => finish(plan, outer, band, panel, sums));
      });
    });
  };
  forEachPoint(code, new Point(), plan.outer, (outer) =>
    forEachPart(code, plan.row, plan.blockRows, (rows) =>
      forEachPart(code, plan.column, plan.blockColumns, (columns) =>
        forEachPass(plan, (pass) => writePass(outer, rows, columns, pass)),
      ),
    ),
  );
}

/** A piece of the reduction. */
interface Pass {
  readonly steps: readonly Range[];
  readonly isFirst: Expr;
  readonly isLast: Expr;
}

/** There is always one pass, so that an empty fold gives the identity. */
function forEachPass({ draft: { code }, nest, passLength }: Plan, body: (pass: Pass) => void): void {
  const [first, ...inner] = nest.reduced;
  code.for("pass", ZERO, maximum(ceildiv(lengthOf(first), passLength), 1), 1, (pass) => {
    const start = code.let("passStart", add(first.start, mul(pass, passLength)));
    const end = code.let("passEnd", minimum(add(start, passLength), first.end));
    body({ steps: [{ ...first, start, end }, ...inner], isFirst: less(pass, 1), isLast: lessEqual(first.end, end) });
  });
}

/** Gives the sums at a place in the block. With one pass, every band and panel has the same, which stay cached. */
function reserveSums(plan: Plan): (down: Expr, across: Expr) => View {
  const { draft, nest, lanes, blockRows, blockColumns, panelColumns } = plan;
  const areKept = less(plan.passLength, wholeLengthOf(nest.reduced[0]));
  // The margin keeps rows out of each other's sets of the cache.
  const stride = add(select(areKept, blockColumns, panelColumns), lanes);
  const memory = draft.scratch(
    newMemory("sums", plan.parts.body.type),
    mul(select(areKept, blockRows, BAND_ROWS), stride),
  );
  return (down, across) => ({
    memory,
    start: draft.code.let("sumsStart", select(areKept, add(mul(down, stride), across), 0)),
    across: stride,
    along: 1,
  });
}

function forEachOutput(plan: Plan, outer: Point, band: Range, panel: Range, body: (point: Point) => void): void {
  const { code } = plan.draft;
  forEachPoint(code, outer, [band], (row) => forEachMasked(code, row, panel, plan.lanes, body));
}

function isAnyNeeded(plan: Plan, outer: Point, band: Range, panel: Range): Expr {
  if (plan.needed === TRUE) return TRUE;
  const { code } = plan.draft;
  const [isNeeded] = code.mutable("isNeeded", [FALSE], plan.lanes);
  forEachOutput(plan, outer, band, panel, ({ place, mask }) =>
    code.assign([isNeeded], [or(isNeeded, and(mask, place(plan.needed)))]),
  );
  return anyLane(isNeeded);
}

function finish(plan: Plan, outer: Point, band: Range, panel: Range, sums: View): void {
  const { draft, nest } = plan;
  const sum = load(sums.memory, offsetIn(sums, sub(band.index, band.start), sub(panel.index, panel.start)));
  forEachOutput(plan, outer, band, panel, (point) => {
    const unmasked = outer.with([band.index, panel.index], [band.index, panel.index].map(point.place));
    point.with(nest.folds[0].state, [unmasked.place(sum)]).store(draft.code, nest.stores);
  });
}
