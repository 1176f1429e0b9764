/**
 * Brings each rank the box of every operand that its share of a node reads. That one rule gives halos, slices,
 * re-splits and gathers.
 */
import { provablyAtMost } from "../../bounds.js";
import { type Expr, type Read, TRUE, constantOf, read } from "../../expr.js";
import type { Axis, Value } from "../../graph.js";
import { type Rewrite, dependsOn, readsIn, rewriter } from "../../traverse.js";
import { type Plan, type Spans, lengthsOf, privateLike, spansOf } from "./plan.js";
import { type Range, hullOf, rangeOf, rangeOfSpan, sameRange, spanWithin, wholeRange } from "./ranges.js";
import { type Share, indexRanges } from "./shares.js";
import * as op from "../../ops/index.js";

/** Reads that slide with the share are fetched as one if they lie within so many rows of each other. */
const MAX_HALO = 64;
/** A halo's rows go whole, as one run of memory, unless that adds more than so many elements along an axis. */
const MAX_MARGIN = 8;

/** A read, and the range of each of its subscripts. */
interface Access {
  readonly read: Read;
  readonly ranges: readonly Range[];
  /** For each axis, whether its subscript follows a shared index. */
  readonly slides: readonly boolean[];
}

/** Reads of one tensor that lie a small, fixed distance apart, as those of a stencil do. */
type Window = Access[];

interface Fetched {
  readonly part: Value;
  readonly spans: Spans;
}

/**
 * Fetches what `exprs` read over this share of `axes`. It gives the rewrite to expressions on what was fetched, in
 * which each shared index counts from 0.
 */
export function fetchOperands(plan: Plan, exprs: readonly Expr[], axes: readonly Axis[], share: Share): Rewrite {
  const indices = indexRanges(axes, share);
  const windows: Window[] = [];
  const found = new Map<Expr, Fetched>();
  for (const one of readsIn(exprs)) {
    const { source, args } = one;
    const held = plan.held(source);
    if (held.split === null) {
      found.set(one, { part: held, spans: spansOf(source.shape, null) });
      continue;
    }
    const access = {
      read: one,
      ranges: args.map((arg, axis) => rangeOf(arg, indices) ?? wholeRange(source.shape[axis])),
      slides: args.map((arg) => [...share.spans.keys()].some((index) => dependsOn(arg, index))),
    };
    const near = windows.find((window) => window.some((other) => areNear(other, access, held.split)));
    if (near) near.push(access);
    else windows.push([access]);
  }
  for (const window of windows) {
    const fetched = fetchWindow(plan, window, share, indices);
    for (const access of window) found.set(access.read, fetched);
  }
  return rewriter((expr, recur) => {
    const span = expr.kind === "variable" ? share.spans.get(expr) : undefined;
    if (span) return op.add(span.start, expr);
    const fetched = found.get(expr);
    return (
      fetched &&
      read(
        fetched.part,
        expr.args.map((arg, axis) => op.sub(recur(arg), fetched.spans[axis].start)),
      )
    );
  });
}

/** Reads that stand still are near only if they touch, or all that lies between them would be sent. */
function areNear(a: Access, b: Access, split: number | null): boolean {
  const slides = a.slides.includes(true);
  if (a.read.source !== b.read.source || slides !== b.slides.includes(true)) return false;
  const isWithin = (distance: number, axis: number): boolean =>
    a.ranges[axis].every(
      (end, side) => Math.abs(constantOf(op.sub(end, b.ranges[axis][side])) ?? Infinity) <= distance,
    );
  const isNear = (axis: number): boolean => {
    if (!slides) return isWithin(1, axis);
    return (axis !== split && !a.slides[axis] && !b.slides[axis]) || isWithin(MAX_HALO, axis);
  };
  return [...a.ranges.keys()].every(isNear);
}

/** The ranges to fetch, which cover all of a window's reads. */
function coverOf(window: Window, split: number): Range[] {
  const slides = window[0].slides.includes(true);
  return window[0].read.source.shape.map((size, axis) => {
    const ranges = window.map((access) => access.ranges[axis]);
    if (!slides || axis === split || window.some((access) => access.slides[axis])) return ranges.reduce(hullOf);
    const isNearlyWhole = ([low, high]: Range): boolean => provablyAtMost(size, op.add(op.sub(high, low), MAX_MARGIN));
    return ranges.some(isNearlyWhole) ? wholeRange(size) : ranges.reduce(hullOf);
  });
}

function fetchWindow(plan: Plan, window: Window, share: Share, indices: ReadonlyMap<Expr, Range>): Fetched {
  const { source } = window[0].read;
  const home = plan.held(source);
  const { split } = home;
  const have = spansOf(source.shape, split);
  // An earlier window may have gathered all of it.
  if (split === null) return { part: home, spans: have };
  const ranges = coverOf(window, split);
  const owned = share.owned?.size === source.shape[split] ? rangeOf(share.owned.subscript, indices) : undefined;
  const isAtHome = [rangeOfSpan(have[split]), owned].some((range) => range && sameRange(range, ranges[split]));
  if (isAtHome) return { part: home, spans: have };

  for (const layout of share.onlyIf === TRUE ? [null, ...source.shape.keys()] : []) {
    const spans = spansOf(source.shape, layout);
    if (!spans.every((span, axis) => sameRange(rangeOfSpan(span), ranges[axis]))) continue;
    return { part: plan.inLayout(source, layout, "every rank's share of this operation reads all of it"), spans };
  }
  // A rank whose share of a fold is empty still evaluates what lies outside the fold.
  const needsPoints = share.owned !== undefined || window[0].slides.includes(true);
  const lengths = needsPoints ? [...share.spans.values()].map(({ length }) => length) : [];
  const isBusy = op.allOf([share.onlyIf, ...lengths.map((length) => op.less(0, length))]);
  const spans = ranges.map((range, axis) => {
    const { start, length } = spanWithin(range, source.shape[axis]);
    const emptiesWhenIdle = axis === split || window[0].slides[axis];
    return { start, length: emptiesWhenIdle ? op.select(isBusy, length, 0) : length };
  });
  return { part: plan.exchange(home, have, spans, privateLike(source, { shape: lengthsOf(spans) })), spans };
}
