/** Places a nest's expressions at a point of its loops, where one index may be a whole vector. */
import { type ScalarType, bytesOf, partOf } from "../../ir/dtype.js";
import {
  type Expr,
  TRUE,
  type Variable,
  anyLane,
  cast,
  iterateOver,
  iterationOf,
  lane,
  load,
  variable,
} from "../../ir/expr.js";
import { add, and, floordiv, less, minimum, mul, sub } from "../../ir/ops/index.js";
import { type Rewrite, rewriter, variablesIn } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { type Range, type Store, lengthOf } from "../nest.js";
import type { Machine } from "./machine.js";

/** The values of a nest's variables somewhere in its loops. Lanes outside `mask` touch no memory. */
export class Point {
  readonly place: Rewrite;

  constructor(
    private readonly bindings: ReadonlyMap<Variable, Expr> = new Map(),
    readonly mask: Expr = TRUE,
  ) {
    this.place = rewriter((expr, recur) => {
      if (expr.onHost) return expr;
      if (expr.kind === "variable") return bindings.get(expr);
      if (expr.kind === "iterate") return this.#placeLoop(expr, expr.state);
      if (expr.kind !== "load") return undefined;
      const [offset, guard] = expr.args.map(recur);
      if (offset.lanes > 1) return load(expr.memory, offset, and(guard, mask));
      return load(expr.memory, offset, guard.lanes > 1 ? anyLane(and(guard, mask)) : guard);
    });
  }

  at(index: Variable, value: Expr, mask: Expr = TRUE): Point {
    return new Point(new Map([...this.bindings, [index, value]]), and(this.mask, mask));
  }

  with(variables: readonly Variable[], values: readonly Expr[]): Point {
    return new Point(new Map([...this.bindings, ...variables.map((key, at) => [key, values[at]] as const)]), this.mask);
  }

  #placeLoop(loop: Expr, oldState: readonly Variable[]): Expr {
    const lanes = Math.max(1, ...[...variablesIn(loop)].map((used) => this.bindings.get(used)?.lanes ?? 1));
    const state = oldState.map(({ name, type }) => variable(name, type, { lanes }));
    const placed = iterationOf(loop.args.map(this.with(oldState, state).place));
    return iterateOver(state, {
      ...placed,
      condition: lanes > 1 ? and(placed.condition, this.mask) : placed.condition,
    });
  }

  store(code: Builder, stores: readonly Store[]): void {
    const placed = stores.map(({ value }) => this.place(value));
    const values = stores.length > 1 ? code.letAll("result", placed) : placed;
    stores.forEach(({ memory, offset, guard }, at) =>
      code.store(memory, this.place(offset), values[at], and(this.place(guard), this.mask)),
    );
  }
}

/** How many elements of the widest of these types go in a vector. Narrow types are mostly widened, so 4 bytes is least. */
export function lanesFor(machine: Machine, types: readonly ScalarType[]): number {
  return Math.max(1, machine.vectorBytes / Math.max(4, ...types.map((type) => bytesOf(partOf(type)))));
}

/** The lanes of a vector at `first` that lie below `end`. */
export function tailMask(first: Expr, end: Expr, lanes: number): Expr {
  return lanes === 1 ? TRUE : less(cast(lane(lanes), "int32"), cast(minimum(sub(end, first), lanes), "int32"));
}

/** Plain loops over these ranges, the first outermost. */
export function forEachPoint(
  code: Builder,
  outer: Point,
  ranges: readonly Range[],
  body: (point: Point) => void,
): void {
  if (ranges.length === 0) return body(outer);
  const [{ index, start, end }, ...inner] = ranges;
  code.for(index.name, outer.place(start), outer.place(end), 1, (value) =>
    forEachPoint(code, outer.at(index, value), inner, body),
  );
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
