/** The loops of a nest without folds: vectors along its last axis. */
import { bytesOf } from "../../ir/dtype.js";
import { type Expr, type ExprOf, ONE, ZERO, iterationOf } from "../../ir/expr.js";
import { add, minimum, sub } from "../../ir/ops/index.js";
import { costOf, kernelParts, strideOf } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { CACHE_LINE, type Draft } from "../draft.js";
import { type Nest, type Range, expressionsIn, loadsIn, mapNest, variesWith } from "../nest.js";
import { Point, forEachPoint } from "../point.js";
import { forEachMasked, forEachOverlapping, forEachVector, forEachWhole, lanesFor, narrowLanesFor } from "./lanes.js";
import type { Machine } from "./machine.js";
import { Pieces } from "./pieces.js";
import { readsItsOutput } from "./short-rows.js";
import { Transposer } from "./transpose.js";
import { emitUpdates } from "./updates.js";

/**
 * From this cost on, a second copy of the body without masks gains too little for its time to compile. Such a body is
 * also one long chain of dependent steps, so a long loop takes it in double vectors, whose halves overlap.
 */
const LONG_BODY = 48;
/** Up to this cost, less than a vector of elements is quicker one by one than under a mask that is not cheap. */
const SHORT_BODY = 32;
/** A transposing nest works in bands of so many rows, so that each line that it loads is used up while it is cached. */
export const BAND_ROWS = 32;
/** The processor does not follow the stores to so many rows, so their lines are asked for this far ahead. */
const COLUMNS_AHEAD = 32;
const ROWS_AHEAD = 16;
const LINES_AHEAD = 4;

export function emitMap(draft: Draft, machine: Machine, nest: Nest): void {
  const { code } = draft;
  const exprs = expressionsIn(nest);
  const last = nest.axes.at(-1);
  const varying = loadsIn(exprs).filter((operand) => last && variesWith(operand, [last]));
  const lanes = lanesFor(
    machine,
    [...varying, ...nest.stores.map(({ value }) => value)].map(({ type }) => type),
  );
  if (!last) return emitUpdates(draft, machine, nest, lanes);
  if (nest.stores.some(({ offset }) => strideOf(offset, last.index) !== ONE)) {
    const pieces = new Pieces(nest, last);
    if (!pieces.isShifted) return emitUpdates(draft, machine, nest, lanes);
    return forEachPoint(code, new Point(), nest.axes.slice(0, -1), (point) =>
      pieces.forEach(code, point, (piece, part) =>
        emitUpdates(draft, machine, mapNest({ ...piece, axes: [part] }, point.place), lanes),
      ),
    );
  }
  const across = transposedAxis(nest);
  const outer = nest.axes.filter((range) => range !== last && range !== across);
  const pieces = new Pieces(nest, last, across ? [across] : []);
  forEachPoint(code, new Point(), outer, (point) => {
    if (lanes > 1 && !across && outer.length > 0) prefetchLookups(code, varying, point, outer[outer.length - 1], last);
    pieces.forEach(code, point, (piece, part) => {
      if (across) emitTransposed(draft, piece, point, across, part, lanes);
      else emitRow(code, machine, piece, point, part, pieces.isShifted);
    });
  });
}

/** The processor cannot guess which rows data will pick, so the start of each is asked for some rows ahead. */
function prefetchLookups(
  code: Builder,
  loads: readonly ExprOf<"load">[],
  point: Point,
  rows: Range,
  columns: Range,
): void {
  const isLookup = ([offset]: readonly Expr[]): boolean =>
    strideOf(offset, columns.index) === ONE &&
    loadsIn([offset]).some((index) => variesWith(index, [rows])) &&
    loadsIn([offset]).every((index) => !variesWith(index, [columns]));
  const ahead = point.at(rows.index, minimum(add(point.place(rows.index), ROWS_AHEAD), sub(point.place(rows.end), 1)));
  for (const { memory, args } of loads.filter(({ args }) => isLookup(args))) {
    const [start, end] = [columns.start, columns.end].map(point.place);
    const line = CACHE_LINE / bytesOf(memory.type);
    code.for("line", start, minimum(add(start, LINES_AHEAD * line), end), line, (first) =>
      code.add({ kind: "prefetch", memory, offset: ahead.at(columns.index, first).place(args[0]) }),
    );
  }
}

/** The nest's loops at `outer`, where some of its loads are contiguous along `rows` and its stores along `columns`. */
function emitTransposed(draft: Draft, nest: Nest, outer: Point, rows: Range, columns: Range, lanes: number): void {
  const { code } = draft;
  const transposer = new Transposer(draft, expressionsIn(nest), rows.index, columns.index, lanes);
  const { stores } = mapNest(nest, transposer.staged);
  code.for("band", rows.start, rows.end, BAND_ROWS, (start) => {
    const band = { ...rows, start, end: code.let("bandEnd", minimum(add(start, BAND_ROWS), rows.end)) };
    transposer.forEach(outer, band, columns, (inner, left) => {
      const ahead = inner.at(columns.index, add(left, COLUMNS_AHEAD));
      for (const { memory, offset } of stores) code.add({ kind: "prefetch", memory, offset: ahead.place(offset) });
      inner.store(code, stores);
    });
  });
}

/** The nest's loop along `row` at `outer`. The row may be a piece, and those at the edges are mostly very short. */
function emitRow(code: Builder, machine: Machine, nest: Nest, outer: Point, row: Range, isPiece: boolean): void {
  const exprs = expressionsIn(nest);
  const moved = [
    ...loadsIn(exprs).filter((operand) => variesWith(operand, [row])),
    ...nest.stores.map(({ value }) => value),
  ];
  const types = moved.map(({ type }) => type);
  const lanes = Math.max(lanesFor(machine, types), narrowLanesFor(machine, nest, row));
  const body = (point: Point): void => point.store(code, nest.stores);
  const cost = costOf(exprs);
  // A loop on registers alone is such a chain on any machine, and masks cost it nothing.
  const iterates = kernelParts(exprs).some(
    (part) => part.kind === "iterate" && loadsIn(iterationOf(part.args).next).length === 0,
  );
  if (iterates && lanes > 1) return forEachMasked(code, outer, row, 2 * lanes, body);
  if (machine.hasCheapMasks && cost > LONG_BODY) {
    return forEachMasked(code, outer, row, nest.axes.length === 1 ? 2 * lanes : lanes, body);
  }
  // Without mask registers, a masked access to narrow elements is a branch for each lane.
  const isNarrow = types.some((type) => bytesOf(type) < 4);
  if (machine.hasCheapMasks || lanes === 1 || !(isPiece || isNarrow))
    return forEachVector(code, outer, row, lanes, body);
  const usual = lanesFor(machine, ["float32"]);
  const widths = lanes > 2 * usual ? [lanes, usual] : [lanes];
  const few = (rest: Range): void =>
    forEachMasked(code, outer, rest, cost > SHORT_BODY ? Math.min(lanes, usual) : 1, body);
  (readsItsOutput(nest) ? forEachWhole : forEachOverlapping)(code, outer, row, widths, body, few);
}

/** The axis along which a load is contiguous, if it jumps along the last. */
export function transposedAxis(nest: Nest): Range | undefined {
  const last = nest.axes[nest.axes.length - 1];
  const jumping = loadsIn(expressionsIn(nest)).filter(({ args }) => {
    const stride = strideOf(args[0], last.index);
    return stride !== undefined && stride !== ZERO && stride !== ONE;
  });
  return nest.axes.find((range) => jumping.some(({ args }) => strideOf(args[0], range.index) === ONE));
}
