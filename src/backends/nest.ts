/** A loop nest: a node of the graph with its reads and outputs turned into loads and stores, but not yet scheduled. */
import { type Combiner, combiners } from "../ir/combiner.js";
import {
  type Expr,
  type ExprOf,
  ONE,
  TRUE,
  type Variable,
  ZERO,
  iterateOver,
  iterationOf,
  load,
  variable,
} from "../ir/expr.js";
import { type Axis, type Compute, type Value, indicesOf, sizesOf } from "../ir/graph.js";
import type { Memory } from "../ir/kernel.js";
import { add, and, floordiv, maximum, mul, not, select, sub, when } from "../ir/ops/index.js";
import { offsetOf, productOf, termsOf } from "../ir/polynomial.js";
import { isOp } from "../ir/scalar-op.js";
import { type Rewrite, dependsOn, kernelParts, readsIn, rewriter, strideOf, substitution } from "../ir/traverse.js";

export interface Range {
  readonly index: Variable;
  readonly start: Expr;
  readonly end: Expr;
  /** Of a ragged range, about how long it is on average, if the host knows. */
  readonly usualLength?: Expr;
  /** It is known to give a thread only some dozens of points. */
  readonly isShort?: boolean;
  /** If it is a task's part of an axis: the length of that axis. */
  readonly whole?: Expr;
}

export interface NestFold {
  readonly combiner: Combiner;
  readonly term: Expr;
  /** What `argmin` and `argmax` report of a term. */
  readonly ordinal: Expr;
  /** The combiner's final state, as the stores refer to it. */
  readonly state: readonly Variable[];
}

export interface Store {
  readonly memory: Memory;
  readonly offset: Expr;
  readonly value: Expr;
  readonly guard: Expr;
}

/** At each point of `axes`: fold over `reduced`, evaluate every store's value, and then store. */
export interface Nest {
  readonly axes: readonly Range[];
  readonly reduced: readonly Range[];
  readonly folds: readonly NestFold[];
  readonly stores: readonly Store[];
}

/** Where a kernel keeps an element of a tensor. */
export type Addressing = (value: Value, subscripts: readonly Expr[]) => { memory: Memory; offset: Expr };

export const lengthOf = (range: Range): Expr => sub(range.end, range.start);
export const wholeLengthOf = (range: Range): Expr => range.whole ?? lengthOf(range);

/** Turns reads into loads. A load under `when` is guarded by its condition, unless that loads the same anyway. */
export function lowerReads(address: Addressing, guard: Expr = TRUE): Rewrite {
  const under = (condition: Expr): Rewrite => lowerReads(address, and(guard, condition));
  const loaded = new Set<Expr>(loadsIn([guard]));
  return rewriter((expr, recur) => {
    if (expr.onHost) return expr;
    if (expr.kind === "read") {
      const { memory, offset } = address(expr.source, expr.args.map(recur));
      return load(memory, offset, loaded.has(load(memory, offset)) ? TRUE : guard);
    }
    if (expr.kind === "iterate") {
      const { initial, next, condition, result } = iterationOf(expr.args);
      const goesOn = and(guard, recur(condition));
      return iterateOver(expr.state, {
        initial: initial.map(recur),
        next: next.map(under(goesOn)),
        condition: goesOn,
        result: recur(result),
      });
    }
    if (!isOp(expr, when)) return undefined;
    const condition = recur(expr.args[0]);
    return select(condition, under(condition)(expr.args[1]), under(not(condition))(expr.args[2]));
  });
}

/** Axes of one element are left out; `simplify` has removed their indices. */
export function rangesOver(axes: readonly Axis[], lower: Rewrite = (size) => size): Range[] {
  return axes.filter(({ size }) => size !== ONE).map(({ index, size }) => ({ index, start: ZERO, end: lower(size) }));
}

export const subscriptsOver = (axes: readonly Axis[]): Expr[] =>
  axes.map(({ index, size }) => (size === ONE ? ZERO : index));

export function foldOf(combiner: Combiner, term: Expr, ordinal: Expr = ZERO): NestFold {
  const state = combiners[combiner].identity(term.type).map((part) => variable(combiner, part.type));
  return { combiner, term, ordinal: state.length > 1 ? ordinal : ZERO, state };
}

export function nestOf(node: Compute, address: Addressing): Nest {
  const lower = lowerReads(address);
  const ordinal = offsetOf(subscriptsOver(node.reduced), sizesOf(node.reduced).map(lower));
  const folds = node.folds.map(({ combiner, term }) => foldOf(combiner, lower(term), ordinal));
  const withTotals = substitution(
    node.folds.map(({ combiner, total }, at) => [total, combiners[combiner].result(folds[at].state)]),
  );
  const units = substitution(
    indicesOf([...node.axes, ...node.reduced].filter(({ size }) => size === ONE)).map((index) => [index, ZERO]),
  );
  const stores = node.outputs.map((output, at) => ({
    ...address(output, subscriptsOver(node.axes)),
    value: withTotals(lower(node.results[at])),
    guard: TRUE,
  }));
  const nest = mapNest({ axes: rangesOver(node.axes), reduced: rangesOver(node.reduced, lower), folds, stores }, units);
  const shifted = nest.reduced.reduce(fromOwnStart, nest);
  const reduced = shifted.reduced.map((range) => ({ ...range, usualLength: usualLengthOf(node, range) }));
  return { ...shifted, reduced };
}

/** The rows of a ragged axis share out the vector along which it runs. */
function usualLengthOf({ axes, reduced, folds }: Compute, { index }: Range): Expr | undefined {
  const { size } = reduced.find((axis) => axis.index === index) as Axis;
  if (size.onHost) return undefined;
  const entries = readsIn(folds.map(({ term }) => term)).find(
    ({ args }) => args.length === 1 && strideOf(args[0], index) === ONE,
  );
  const rows = productOf(sizesOf(axes.filter((axis) => dependsOn(size, axis.index))));
  return entries && add(floordiv(entries.source.shape[0], maximum(rows, 1)), 1);
}

/** A ragged range whose length is one offset less another runs from the one to the other, as its subscripts do. */
function fromOwnStart(nest: Nest, { index, end: length }: Range): Nest {
  const terms = length.onHost ? [] : termsOf(length);
  const first = terms.find(({ coefficient }) => coefficient === -1);
  if (terms.length !== 2 || !first) return nest;
  const start = productOf(first.factors);
  const shifted = mapNest(nest, substitution([[index, sub(index, start)]]));
  const moved = (range: Range): Range => (range.index === index ? { index, start, end: add(start, length) } : range);
  return { ...shifted, reduced: shifted.reduced.map(moved) };
}

export function mapNest(nest: Nest, expr: Rewrite): Nest {
  const range = (given: Range): Range => ({ ...given, start: expr(given.start), end: expr(given.end) });
  return {
    axes: nest.axes.map(range),
    reduced: nest.reduced.map(range),
    folds: nest.folds.map((fold) => ({ ...fold, term: expr(fold.term), ordinal: expr(fold.ordinal) })),
    stores: nest.stores.map(({ memory, offset, value, guard }) => ({
      memory,
      offset: expr(offset),
      value: expr(value),
      guard: expr(guard),
    })),
  };
}

export function expressionsIn({ reduced, folds, stores }: Nest): Expr[] {
  return [
    ...reduced.flatMap(({ start, end }) => [start, end]),
    ...folds.flatMap(({ term, ordinal }) => [term, ordinal]),
    ...stores.flatMap(({ offset, value, guard }) => [offset, value, guard]),
  ];
}

export const loadsIn = (roots: readonly Expr[]): ExprOf<"load">[] =>
  kernelParts(roots).filter((expr) => expr.kind === "load");

export const variesWith = (expr: Expr, ranges: readonly Range[]): boolean =>
  ranges.some(({ index }) => dependsOn(expr, index));

export function restrict(nest: Nest, index: Variable, start: Expr, end: Expr): Nest {
  const narrow = (range: Range): Range =>
    range.index === index ? { index, start, end, whole: wholeLengthOf(range) } : range;
  return { ...nest, axes: nest.axes.map(narrow), reduced: nest.reduced.map(narrow) };
}

/**
 * Joins neighbouring loops that walk all memory as one loop would, so that a short inner axis wastes no lanes.
 * That is so if nothing changes when the outer index gains one and the inner loses its whole length.
 */
export function coalesce(nest: Nest): Nest {
  for (const ranges of [nest.axes, nest.reduced]) {
    for (let at = 1; at < ranges.length; at++) {
      const fewer = joinLoops(nest, ranges[at - 1], ranges[at]);
      if (fewer) return coalesce(fewer);
    }
  }
  return nest;
}

/** The nest with one loop, under the inner index, in place of these two. */
export function joinLoops(nest: Nest, outer: Range, inner: Range): Nest | undefined {
  const side = nest.axes.includes(inner) ? "axes" : "reduced";
  const at = nest[side].indexOf(outer);
  if (at < 0 || nest[side][at + 1] !== inner || inner.start !== ZERO || inner.whole || !inner.end.onHost)
    return undefined;
  const carry = substitution([
    [outer.index, add(outer.index, 1)],
    [inner.index, sub(inner.index, inner.end)],
  ]);
  if (expressionsIn(nest).some((expr) => carry(expr) !== expr)) return undefined;
  const joined = {
    index: inner.index,
    start: mul(outer.start, inner.end),
    end: mul(outer.end, inner.end),
    whole: outer.whole && mul(outer.whole, inner.end),
  };
  return mapNest({ ...nest, [side]: nest[side].toSpliced(at, 2, joined) }, substitution([[outer.index, ZERO]]));
}
