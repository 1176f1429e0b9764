/** Chooses which index of a node to split, by the bytes that all ranks together would move. */
import { bytesOf } from "../../dtype.js";
import { type Expr, type Read, type Term, ZERO, int } from "../../expr.js";
import type { Axis, Value } from "../../graph.js";
import { RANKS, allOf, lessEqual, mul } from "../../ops/index.js";
import { divideTerms, fromTerms, productOf, sumOf, termsOf } from "../../polynomial.js";
import { dependsOn, readsIn, substitute } from "../../traverse.js";
import { type Layout, Plan, partOf } from "./plan.js";

export const bytesIn = ({ dtype, shape }: Value): Expr => mul(productOf(shape), bytesOf(dtype));

/** A read of a tensor that this rank has only a part of, with its subscript on the split axis. */
export interface SplitRead {
  readonly read: Read;
  readonly subscript: Expr;
}

export function splitReads(plan: Plan, exprs: readonly Expr[]): SplitRead[] {
  return readsIn(exprs).flatMap((read) => {
    const { split } = plan.held(read.source);
    return split === null ? [] : [{ read, subscript: read.args[split] }];
  });
}

/** The axes that run along some operand's split axis, in that operand's order. An output axis hides a reduced one. */
export function splitCandidates(
  plan: Plan,
  exprs: readonly Expr[],
  axes: readonly Axis[],
  reduced: readonly Axis[] = [],
): Axis[] {
  const along = readsIn(exprs).flatMap(({ source, args }) => {
    const layout = plan.layoutOf(source);
    if (layout === null) return [];
    const among = (some: readonly Axis[]): Axis[] => some.filter(({ index }) => dependsOn(args[layout], index));
    return (among(axes).length > 0 ? among(axes) : among(reduced)).slice(0, 1);
  });
  return [...new Set(along)];
}

/** Whether each rank needs all of the operand, if `split` is the axis that they share out. */
export function needsWhole({ read, subscript }: SplitRead, split: Axis): boolean {
  return !subscript.onHost && readsIn([subscript]).length === 0 && !dependsOn(read, split.index);
}

/** What it takes to bring the operands to where they are read. Halos are too small to count. */
export function fetchCost(reads: readonly SplitRead[], split: Axis): Expr {
  const costs = new Map<Value, Expr>();
  for (const found of reads) {
    const { source } = found.read;
    if (needsWhole(found, split)) costs.set(source, mul(bytesIn(source), RANKS));
    else if (!found.subscript.onHost && !dependsOn(found.subscript, split.index)) costs.set(source, bytesIn(source));
  }
  return sumOf([...costs.values()]);
}

/** A size is taken to be at least this when costs are compared at compile time, so that a vector is less than a matrix. */
const TYPICAL_SIZE = 16;

/** Whether `a` is no more than `b` at any sizes that matter. */
export function isNoMore(a: Expr, b: Expr): boolean {
  const [left, right] = [a, b].map((cost) => termsOf(substitute(cost, RANKS, int(2))));
  const covers = (large: Term, small: Term): boolean =>
    divideTerms(fromTerms([{ ...large, coefficient: 1 }]), fromTerms([{ ...small, coefficient: 1 }])).rest === ZERO &&
    small.coefficient <= large.coefficient * TYPICAL_SIZE ** (large.factors.length - small.factors.length);
  return left.every((small) => small.coefficient < 0 || right.some((large) => covers(large, small)));
}

/** One way to make a node's output. `write` leaves the plan holding it. */
export interface Strategy {
  readonly cost: Expr;
  write(plan: Plan): void;
}

/**
 * Follows the cheapest strategy, the first among equals. Where that depends on sizes, the program branches when it
 * runs, and both ways end in `layout`.
 */
export function followCheapest(plan: Plan, given: readonly Strategy[], output: Value, layout: Layout): void {
  const isBeaten = (one: Strategy, at: number): boolean =>
    given.some((other, place) => isNoMore(other.cost, one.cost) && (place < at || !isNoMore(one.cost, other.cost)));
  const [first = given[0], ...rest] = given.filter((one, at) => !isBeaten(one, at));
  if (rest.length === 0) return first.write(plan);
  const [whenTrue, whenFalse] = [[first], rest].map((strategies) => {
    const branch = new Plan(plan);
    followCheapest(branch, strategies, output, layout);
    return { results: [branch.inLayout(output, layout, "the result is replicated")], nodes: branch.nodes };
  });
  plan.nodes.push({
    kind: "if",
    condition: allOf(rest.map(({ cost }) => lessEqual(first.cost, cost))),
    branches: [whenTrue, whenFalse],
    outputs: [plan.hold(output, partOf(output, layout))],
    positions: plan.positions,
  });
}
