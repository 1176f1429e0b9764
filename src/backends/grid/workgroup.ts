/** A stage of workgroups, and the ways in which their threads find their places. */
import type { ScalarType } from "../../ir/dtype.js";
import { type Expr, ONE, ZERO, indexVariable, int } from "../../ir/expr.js";
import { type Memory, newMemory } from "../../ir/kernel.js";
import { add, floordiv, less, mul, quot, select, sub } from "../../ir/ops/index.js";
import { productOf } from "../../ir/polynomial.js";
import type { Builder } from "../builder.js";
import type { Draft } from "../draft.js";
import { type Range, lengthOf } from "../nest.js";
import { Point } from "../point.js";
import { GROUP_THREADS } from "./machine.js";

export interface Thread {
  readonly code: Builder;
  readonly group: Expr;
  /** Its number within the group. */
  readonly thread: Expr;
  /** A new array in the group's shared memory. */
  share(name: string, type: ScalarType, length: number): Memory;
}

export function gridStage(
  draft: Draft,
  name: string,
  groups: Expr,
  write: (thread: Thread) => void,
  size = GROUP_THREADS,
): void {
  const thread = indexVariable("thread");
  const shared: { memory: Memory; length: number }[] = [];
  const share: Thread["share"] = (wish, type, length) =>
    shared[shared.push({ memory: newMemory(wish, type), length }) - 1].memory;
  draft.stage(name, groups, (group) => write({ code: draft.code, group, thread, share }), { thread, size, shared });
}

export const countOf = (ranges: readonly Range[]): Expr => productOf(ranges.map(lengthOf));

/** The quotient and remainder of a number that is not negative. */
export function divide(code: Builder, names: readonly [string, string], whole: Expr, by: Expr | number): [Expr, Expr] {
  const quotient = code.let(names[0], quotientOf(whole, typeof by === "number" ? int(by) : by));
  return [quotient, code.let(names[1], sub(whole, mul(quotient, by)))];
}

/** The divisor is positive wherever a kernel runs, so the machine's own division does. */
const quotientOf = (whole: Expr, by: Expr): Expr =>
  by === ONE ? whole : whole.onHost ? floordiv(whole, by) : quot(whole, by);

/** The value of each range's index at a row-major offset into them. */
export function indicesAt(code: Builder, ranges: readonly Range[], offset: Expr): Expr[] {
  const values: Expr[] = [];
  let rest = offset;
  for (let at = ranges.length - 1; at >= 0; at--) {
    const { index, start } = ranges[at];
    let within = rest;
    if (at > 0) [rest, within] = divide(code, ["rest", index.name], rest, lengthOf(ranges[at]));
    values[at] = start === ZERO ? within : add(start, within);
  }
  return values;
}

export function pointAt(code: Builder, ranges: readonly Range[], offset: Expr, outer = new Point()): Point {
  return outer.with(
    ranges.map(({ index }) => index),
    indicesAt(code, ranges, offset),
  );
}

/** The least power of two that is at least `count`, but no more than a workgroup. */
export function powerOfTwoFor(count: Expr): Expr {
  let power = int(GROUP_THREADS);
  for (let half = GROUP_THREADS / 2; half >= 1; half /= 2) power = select(less(half, count), power, int(half));
  return power;
}
