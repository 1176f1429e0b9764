/**
 * The loops of a nest that is shaped like a matrix product, whatever its body and combiner. Only packing and the
 * work on the sums are the nest's own code. The inner loops are routines, which products share.
 */
import { bytesOf } from "../../../ir/dtype.js";
import { type Expr, FALSE, ONE, TRUE, ZERO, anyLane, int, load } from "../../../ir/expr.js";
import { newMemory } from "../../../ir/kernel.js";
import {
  add,
  and,
  less,
  lessEqual,
  maximum,
  minimum,
  mul,
  not,
  or,
  partsFor,
  select,
  sub,
} from "../../../ir/ops/index.js";
import { productOf } from "../../../ir/polynomial.js";
import { dependsOn, strideOf } from "../../../ir/traverse.js";
import { CACHE_LINE, type Draft } from "../../draft.js";
import { type Nest, type Range, lengthOf, loadsIn, wholeLengthOf } from "../../nest.js";
import { Point, forEachPoint } from "../../point.js";
import { forEachMasked, forEachPart } from "../lanes.js";
import type { Machine } from "../machine.js";
import { BAND_ROWS, type Block, type Form, type View, callForm, offsetIn } from "./block.js";
import { prepareLeft } from "./left.js";
import { type Tiled, viewOf } from "./operands.js";
import { Panels, type Place } from "./panels.js";
import { type Plan, planProduct, PATCH_COLUMNS } from "./plan.js";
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
      const rightOf = panels?.prepare(outer, panel, pass.steps);
      forEachPart(code, rows, int(BAND_ROWS), (band) =>
        forEachPart(code, panel, plan.patchColumns, (part) => {
          const sums = sumsOf(sub(band.start, rows.start), sub(part.start, columns.start));
          const patch = { outer, rows: band, columns: part, sums };
          code.if(and(pass.isLast, plan.prefetchesOutputs), () => prefetchOutputs(plan, patch));
          code.if(isAnyNeeded(plan, patch), () =>
            addUp(plan, patch, pass, leftOf?.(band) ?? [], rightOf?.(part) ?? []),
          );
          code.if(pass.isLast, () => finish(plan, patch));
        }),
      );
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
  code.for("pass", ZERO, maximum(partsFor(lengthOf(first), passLength), 1), 1, (pass) => {
    const start = code.let("passStart", add(first.start, mul(pass, passLength)));
    const end = code.let("passEnd", minimum(add(start, passLength), first.end));
    body({ steps: [{ ...first, start, end }, ...inner], isFirst: less(pass, 1), isLast: lessEqual(first.end, end) });
  });
}

/** Gives the sums at a place in the block. With one pass, every patch has the same, which stay cached. */
function reserveSums(plan: Plan): (down: Expr, across: Expr) => View {
  const { draft, nest, lanes, blockRows, blockColumns, patchColumns } = plan;
  const areKept = less(plan.passLength, wholeLengthOf(nest.reduced[0]));
  // The margin keeps rows out of each other's sets of the cache.
  const stride = add(select(areKept, blockColumns, patchColumns), lanes);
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

/** The outputs that one call of a routine adds up. */
interface Patch {
  readonly outer: Point;
  readonly rows: Range;
  readonly columns: Range;
  readonly sums: View;
}

/** `left` and `places` are the operands of the tiles. */
function addUp(plan: Plan, patch: Patch, pass: Pass, left: View[], places: Place[]): void {
  const { outer, rows, columns, sums } = patch;
  const cells = plan.parts.cells.map(({ source }) => packCells(plan, patch, source));
  const { code } = plan.draft;
  const call = (when: Expr, form: Form, term: Term, operands: Pick<Block, "left" | "right">): void =>
    code.if(when, () =>
      callForm(code, plan.machine, form, term, {
        ...operands,
        cells,
        scalars: term.scalars.map(({ source }) => outer.place(source)),
        sums,
        rows: lengthOf(rows),
        columns: lengthOf(columns),
        depth: productOf(pass.steps.map(lengthOf)),
        isFirst: pass.isFirst,
      }),
    );
  for (const { form, when, term, fixed } of plan.unpacked) {
    call(when, form, term, {
      left: term.left.map(({ source }) => viewOf(plan, source, outer, rows, pass.steps, fixed[0])),
      right: term.right.map(({ source }) => viewOf(plan, source, outer, columns, pass.steps, fixed[1])),
    });
  }
  for (const { when, right } of places) call(and(plan.takesTiles, when), tiles, plan.parts, { left, right });
}

function packCells(plan: Plan, patch: Patch, source: Expr): View {
  const { rows, columns } = patch;
  const memory = plan.draft.scratch(newMemory("cells", source.type), int(BAND_ROWS * PATCH_COLUMNS));
  const view = { memory, start: ZERO, across: PATCH_COLUMNS, along: 1 };
  const offset = offsetIn(view, sub(rows.index, rows.start), sub(columns.index, columns.start));
  forEachOutput(plan, patch, ({ place }) => plan.draft.code.store(memory, place(offset), place(source)));
  return view;
}

function forEachOutput(plan: Plan, { outer, rows, columns }: Patch, body: (point: Point) => void): void {
  const { code } = plan.draft;
  forEachPoint(code, outer, [rows], (row) => forEachMasked(code, row, columns, plan.lanes, body));
}

/** What `finish` will touch arrives while the tiles add up. */
function prefetchOutputs({ draft, nest }: Plan, { outer, rows, columns }: Patch): void {
  const loads = loadsIn(nest.stores.map(({ value }) => value)).map(({ memory, args }) => ({ memory, offset: args[0] }));
  const accesses = [...nest.stores, ...loads].filter(
    ({ memory, offset }) =>
      !draft.isScratch(memory) &&
      dependsOn(offset, rows.index) &&
      strideOf(offset, columns.index) === ONE &&
      loadsIn([offset]).length === 0,
  );
  if (accesses.length === 0) return;
  const step = CACHE_LINE / Math.max(...accesses.map(({ memory }) => bytesOf(memory.type)));
  forEachPoint(draft.code, outer, [rows], (row) =>
    draft.code.for("line", columns.start, columns.end, step, (first) => {
      for (const { memory, offset } of accesses)
        draft.code.add({ kind: "prefetch", memory, offset: row.at(columns.index, first).place(offset) });
    }),
  );
}

function isAnyNeeded(plan: Plan, patch: Patch): Expr {
  if (plan.needed === TRUE) return TRUE;
  const { code } = plan.draft;
  const [isNeeded] = code.mutable("isNeeded", [FALSE], plan.lanes);
  // A mask that hides little shows that in the first row.
  const look = (rows: Range): void =>
    forEachOutput(plan, { ...patch, rows }, ({ place, mask }) =>
      code.assign([isNeeded], [or(isNeeded, and(mask, place(plan.needed)))]),
    );
  look({ ...patch.rows, end: add(patch.rows.start, 1) });
  code.if(not(anyLane(isNeeded)), () => look(patch.rows));
  return anyLane(isNeeded);
}

function finish(plan: Plan, patch: Patch): void {
  const { outer, rows, columns, sums } = patch;
  const sum = load(sums.memory, offsetIn(sums, sub(rows.index, rows.start), sub(columns.index, columns.start)));
  const indices = [rows.index, columns.index];
  forEachOutput(plan, patch, (point) => {
    const unmasked = outer.with(indices, indices.map(point.place));
    point.with(plan.nest.folds[0].state, [unmasked.place(sum)]).store(plan.draft.code, plan.nest.stores);
  });
}
