/** Where a product's operands lie in memory. */
import { type Expr, ONE, TRUE, ZERO, constantOf } from "../../../ir/expr.js";
import { add, sub } from "../../../ir/ops/index.js";
import { offsetOf, productOf } from "../../../ir/polynomial.js";
import { strideOf } from "../../../ir/traverse.js";
import type { Builder } from "../../builder.js";
import { type Nest, type Range, lengthOf, loadsIn, variesWith, wholeLengthOf } from "../../nest.js";
import type { Point } from "../../point.js";
import { type Product, productAxes } from "../../product-axes.js";
import type { View } from "./block.js";
import { type Term, termByParts } from "./term.js";

/** How far ahead packing asks for a source whose steps lie far apart. */
const STEPS_AHEAD = 8;

export interface Tiled extends Product {
  readonly parts: Term;
}

/** A product whose term falls into operands of its rows and of its columns. */
export function asTiled(nest: Nest): Tiled | undefined {
  const axes = productAxes(nest);
  if (!axes || [...nest.axes, ...nest.reduced].some((range) => !wholeLengthOf(range).onHost)) return undefined;
  const parts = termByParts(nest, axes);
  return parts && { ...axes, parts };
}

export interface Shape extends Tiled {
  readonly nest: Nest;
}

export const isUnit = (stride: Expr | undefined): boolean => stride === ONE || stride === ZERO;

export type Stride = "across" | "along";

/** How far a load moves with `line` and with each step, if it is a plain one and moves evenly. */
export function stridesOf({ nest, row, column }: Shape, source: Expr, line: Range): Record<Stride, Expr> | undefined {
  if (source.kind !== "load" || source.args[1] !== TRUE) return undefined;
  const [across, ...steps] = [line, ...nest.reduced].map(({ index }) => strideOf(source.args[0], index));
  const along = steps.at(-1);
  if (!across || !along || [across, along].some((by) => variesWith(by, [row, column, ...nest.reduced])))
    return undefined;
  const isEven = steps.every((by, at) => by === productOf([along, ...nest.reduced.slice(at + 1).map(lengthOf)]));
  return isEven ? { across, along } : undefined;
}

export const liesInPlace = (shape: Shape, source: Expr): boolean => isUnit(stridesOf(shape, source, shape.row)?.along);

/** A plain load as a matrix that starts at these lines and steps. The routine is to know the `fixed` stride. */
export function viewOf(
  shape: Shape,
  source: Expr,
  outer: Point,
  lines: Range,
  steps: readonly Range[],
  fixed?: Stride,
): View {
  const strides = stridesOf(shape, source, lines) as Record<Stride, Expr>;
  const [{ memory, args }] = loadsIn([source]).slice(-1);
  const ranges = [lines, ...steps];
  const { place } = outer.with(
    ranges.map(({ index }) => index),
    ranges.map(({ start }) => start),
  );
  const strideFor = (name: Stride): Expr | number =>
    name === fixed ? (constantOf(strides[name]) as number) : place(strides[name]);
  return { memory, start: place(args[0]), across: strideFor("across"), along: strideFor("along") };
}

/** How many of these steps come before the one at their indices. */
export const stepsBefore = (steps: readonly Range[]): Expr =>
  offsetOf(
    steps.map(({ index, start }) => sub(index, start)),
    steps.map(lengthOf),
  );

export function prefetchStepsAhead(code: Builder, source: Expr, point: Point, steps: readonly Range[]): void {
  const { index } = steps[steps.length - 1];
  const ahead = point.at(index, add(point.place(index), STEPS_AHEAD));
  for (const { memory, args } of loadsIn([source])) {
    if (loadsIn([args[0]]).length === 0 && !isUnit(strideOf(args[0], index)))
      code.add({ kind: "prefetch", memory, offset: ahead.place(args[0]) });
  }
}
