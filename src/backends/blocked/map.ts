/** The loops of a nest without folds: vectors along its last axis. */
import { ONE, ZERO } from "../../ir/expr.js";
import { add, minimum } from "../../ir/ops/index.js";
import { costOf, strideOf } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { type Nest, type Range, expressionsIn, loadsIn } from "../nest.js";
import { Point, forEachMasked, forEachPoint, forEachVector, lanesFor } from "./lanes.js";
import type { Machine } from "./machine.js";

/** From this cost on, a second copy of the body without masks gains too little for its time to compile. */
const LONG_BODY = 48;
/** A transposing nest works in bands of so many rows, so that each line that it loads is used up while it is cached. */
export const BAND_ROWS = 32;

export function emitMap(code: Builder, machine: Machine, nest: Nest): void {
  const body = (point: Point): void => point.store(code, nest.stores);
  const last = nest.axes.at(-1);
  // Stores that are not side by side, as in a histogram, may hit one element twice.
  if (!last || nest.stores.some(({ offset }) => strideOf(offset, last.index) !== ONE)) {
    return forEachPoint(code, new Point(), nest.axes, body);
  }
  const types = [...loadsIn(expressionsIn(nest)), ...nest.stores.map(({ value }) => value)].map(({ type }) => type);
  const lanes = lanesFor(machine, types);
  const across = transposedAxis(nest);
  const outer = nest.axes.filter((range) => range !== last && range !== across);
  const forEach = machine.hasCheapMasks && costOf(expressionsIn(nest)) > LONG_BODY ? forEachMasked : forEachVector;
  forEachPoint(code, new Point(), outer, (point) => {
    if (!across) return forEach(code, point, last, lanes, body);
    code.for("band", across.start, across.end, BAND_ROWS, (start) => {
      const band = { ...across, start, end: code.let("bandEnd", minimum(add(start, BAND_ROWS), across.end)) };
      forEach(code, point, last, lanes, (column) => forEachPoint(code, column, [band], body));
    });
  });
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
