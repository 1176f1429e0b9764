/** Loops over a range in vectors, with masked tails. */
import { type ScalarType, bytesOf, partOf } from "../../ir/dtype.js";
import { type Expr, ONE, TRUE, cast, constantOf, lane } from "../../ir/expr.js";
import { add, floordiv, less, lessEqual, minimum, mul, sub } from "../../ir/ops/index.js";
import { strideOf, subexpressions } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { type Nest, type Range, lengthOf, loadsIn, variesWith } from "../nest.js";
import { type Point, forEachPoint } from "../point.js";
import type { Machine } from "./machine.js";

/** How many elements of the widest of these types go in a vector. Narrow types are mostly widened, so 4 bytes is least. */
export function lanesFor(machine: Machine, types: readonly ScalarType[]): number {
  return Math.max(1, machine.vectorBytes / Math.max(4, ...types.map((type) => bytesOf(partOf(type)))));
}

/** How many lanes fit along `row` if every value has its own width, which is more where bytes stay bytes. */
export function narrowLanesFor(machine: Machine, { stores }: Nest, row: Range): number {
  const varies = (part: Expr): boolean => variesWith(part, [row]);
  const isPlainLoad = (part: Expr): boolean =>
    part.kind === "load" && strideOf(part.args[0], row.index) === ONE && !varies(part.args[1]);
  const roots = stores.flatMap(({ value, guard }) => [value, guard]);
  const vectors = [
    ...subexpressions(roots, (part) => !varies(part) || isPlainLoad(part)),
    ...loadsIn(roots).filter(varies),
    ...stores.map(({ value }) => value),
  ];
  return Math.floor(machine.vectorBytes / Math.max(...vectors.map(({ type }) => bytesOf(type))));
}

/** The lanes of a vector at `first` that lie below `end`. */
export function tailMask(first: Expr, end: Expr, lanes: number): Expr {
  return lanes === 1 ? TRUE : less(cast(lane(lanes), "int32"), cast(minimum(sub(end, first), lanes), "int32"));
}

/** Plain loops whose innermost takes `length` points at each turn, and then those that are left one by one. */
export function forEachInRuns(
  code: Builder,
  outer: Point,
  ranges: readonly Range[],
  length: number,
  body: (run: readonly Point[]) => void,
): void {
  const singly = (from: Point, over: readonly Range[]): void => forEachPoint(code, from, over, (one) => body([one]));
  if (length === 1) return singly(outer, ranges);
  const inner = ranges[ranges.length - 1];
  forEachPoint(code, outer, ranges.slice(0, -1), (point) => {
    const { bulk, tail } = cutTail(code, point, inner, length);
    code.for(inner.index.name, point.place(bulk.start), bulk.end, length, (first) =>
      body(Array.from({ length }, (_, at) => point.at(inner.index, add(first, at)))),
    );
    singly(point, [tail]);
  });
}

/** Cuts a range into parts of this length, of which the last may be shorter. */
export function forEachPart(code: Builder, range: Range, length: Expr, body: (part: Range) => void): void {
  const { name } = range.index;
  const from = (start: Expr): void =>
    body({ ...range, start, end: code.let(`${name}End`, minimum(add(start, length), range.end)) });
  const step = constantOf(length);
  if (step) return code.for(`${name}Start`, range.start, range.end, step, from);
  const [next] = code.mutable("next", [range.start]);
  const turn = code.nested(() => {
    from(code.letAll(`${name}Start`, [next])[0]);
    code.assign([next], [add(next, length)]);
  });
  code.add({ kind: "while", test: [], condition: less(next, range.end), body: turn });
}

/** A loop over a range in vectors, each masked. */
export function forEachMasked(
  code: Builder,
  outer: Point,
  range: Range,
  lanes: number,
  body: (point: Point, first: Expr) => void,
): void {
  const end = code.let("end", outer.place(range.end));
  code.for(range.index.name, outer.place(range.start), end, lanes, (first) => {
    const mask = code.let("mask", tailMask(first, end, lanes));
    body(outer.at(range.index, add(first, lane(lanes)), mask), first);
  });
}

/** Cuts a range into its bulk, a whole number of steps, and the tail that is left. */
export function cutTail(code: Builder, outer: Point, range: Range, step: number): { bulk: Range; tail: Range } {
  const bulkEnd = code.let("bulkEnd", outer.place(add(range.start, mul(floordiv(lengthOf(range), step), step))));
  return { bulk: { ...range, end: bulkEnd }, tail: { ...range, start: bulkEnd } };
}

/** A loop over a range that is a whole number of steps, each of `count` full vectors. */
export function forEachFull(
  code: Builder,
  outer: Point,
  range: Range,
  lanes: number,
  count: number,
  body: (points: Point[], first: Expr) => void,
): void {
  code.for(range.index.name, outer.place(range.start), outer.place(range.end), lanes * count, (first) =>
    body(
      Array.from({ length: count }, (_, at) => outer.at(range.index, add(add(first, at * lanes), lane(lanes)))),
      first,
    ),
  );
}

/** A loop over a range in full vectors, and then a masked one. */
export function forEachVector(
  code: Builder,
  outer: Point,
  range: Range,
  lanes: number,
  body: (point: Point, first: Expr) => void,
): void {
  if (lanes === 1) return forEachMasked(code, outer, range, lanes, body);
  const { bulk, tail } = cutTail(code, outer, range, lanes);
  forEachFull(code, outer, bulk, lanes, 1, ([point], first) => body(point, first));
  forEachMasked(code, outer, tail, lanes, body);
}

/** Writes the loop over a range that is shorter than any of the vectors. */
type EmitRest = (rest: Range) => void;

/** Loops over a range in full vectors of each of these widths in turn. */
export function forEachWhole(
  code: Builder,
  outer: Point,
  range: Range,
  widths: readonly number[],
  body: (point: Point) => void,
  emitRest: EmitRest,
): void {
  if (widths.length === 0) return emitRest(range);
  const { bulk, tail } = cutTail(code, outer, range, widths[0]);
  forEachFull(code, outer, bulk, widths[0], 1, ([point]) => body(point));
  forEachWhole(code, outer, tail, widths.slice(1), body, emitRest);
}

/**
 * A loop over a range in full vectors of the first width that fits. The last one ends where the range does, and so
 * needs no mask, but it may take some points a second time.
 */
export function forEachOverlapping(
  code: Builder,
  outer: Point,
  range: Range,
  widths: readonly number[],
  body: (point: Point) => void,
  emitRest: EmitRest,
): void {
  if (widths.length === 0) return emitRest(range);
  const [lanes] = widths;
  const inVectors = (): void => {
    const latest = code.let("latest", outer.place(sub(range.end, lanes)));
    code.for(range.index.name, outer.place(range.start), outer.place(range.end), lanes, (next) =>
      body(outer.at(range.index, add(code.let("first", minimum(next, latest)), lane(lanes)))),
    );
  };
  code.if(lessEqual(lanes, outer.place(lengthOf(range))), inVectors, () =>
    forEachOverlapping(code, outer, range, widths.slice(1), body, emitRest),
  );
}
