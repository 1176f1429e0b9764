/** Several leading axes of a nest, counted as one long axis of rows, so that a batch of any shape is cut evenly. */
import { type Expr, TRUE, ZERO } from "../../ir/expr.js";
import { add, equal, maximum, minimum, mul, partsFor, partsIn, rem, sub } from "../../ir/ops/index.js";
import type { Builder } from "../builder.js";
import { type Nest, type Range, joinLoops, restrict, wholeLengthOf } from "../nest.js";
import { Point } from "../point.js";

/** The point that is so many into these axes. */
export function pointAt(code: Builder, ranges: readonly Range[], count: Expr): Point {
  if (ranges.length === 0) return new Point();
  const last = ranges[ranges.length - 1];
  const flat = code.let(last.index.name, count);
  if (ranges.length === 1) return new Point().at(last.index, flat);
  const length = wholeLengthOf(last);
  const own = code.let(last.index.name, rem(flat, length));
  return pointAt(code, ranges.slice(0, -1), partsIn(flat, length)).at(last.index, own);
}

/** The nest with as few loops over these rows as its subscripts allow, and those loops. */
export function withRowsJoined(given: Nest, rows: readonly Range[]): { nest: Nest; rows: Range[] } {
  const rangesIn = (nest: Nest): Range[] =>
    rows.flatMap(({ index }) => [...nest.axes, ...nest.reduced].filter((range) => range.index === index));
  let nest = given;
  for (let at = rows.length - 1; at > 0; at--) {
    const [outer, inner] = rangesIn(nest).slice(at - 1);
    nest = joinLoops(nest, outer, inner) ?? nest;
  }
  return { nest, rows: rangesIn(nest) };
}

/** Gives `body` the runs from `top` to `bottom` that differ in the last axis alone, as a way to restrict a nest. */
export function forEachRun(
  code: Builder,
  rows: readonly Range[],
  [top, bottom]: readonly Expr[],
  body: (within: (nest: Nest) => Nest, isFirst: Expr) => void,
): void {
  const [outer, { index, end: length }] = [rows.slice(0, -1), rows[rows.length - 1]];
  if (outer.length === 0) return body((nest) => restrict(nest, index, top, bottom), TRUE);
  const first = code.let("firstRun", partsIn(top, length));
  code.for("run", first, partsFor(bottom, length), 1, (run) => {
    const { place } = pointAt(code, outer, run);
    const start = code.let("runStart", maximum(sub(top, mul(run, length)), ZERO));
    const end = code.let("runEnd", minimum(sub(bottom, mul(run, length)), length));
    const within = (nest: Nest): Nest =>
      outer.reduce(
        (part, range) => restrict(part, range.index, place(range.index), add(place(range.index), 1)),
        restrict(nest, index, start, end),
      );
    body(within, equal(run, first));
  });
}
