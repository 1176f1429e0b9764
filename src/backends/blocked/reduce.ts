/** The loops of a nest with folds that is no product: vectors along a reduced axis, or across the outputs. */
import { type Combiner, combiners, extremeOf, isPlain } from "../../ir/combiner.js";
import { isInexact } from "../../ir/dtype.js";
import { type Expr, ONE, type Variable, ZERO, cast, constant, constantOf, lane } from "../../ir/expr.js";
import { add, less, minimum, select, sub } from "../../ir/ops/index.js";
import { costOf, strideOf } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import type { Draft } from "../draft.js";
import { type Nest, type NestFold, type Range, lengthOf, loadsIn, variesWith } from "../nest.js";
import { Point, forEachPoint } from "../point.js";
import { RunningTotal, drifts } from "../running-total.js";
import { type States, forEachBatch } from "./lane-folds.js";
import { cutTail, forEachFull, forEachMasked, forEachVector, lanesFor } from "./lanes.js";
import type { Machine } from "./machine.js";
import { Pieces } from "./pieces.js";
import { inWindowOrder, slidesAlong } from "./window.js";

/** No accumulator of a float sum takes more terms than this before it is added to a total, which keeps the error small. */
const SEGMENT_STEPS = 128;
/** Independent accumulators hide the latency of the combiner. A long body hides it by itself. */
const ACCUMULATORS = 4;
const LONG_BODY = 24;
/** A bare fold across its outputs only waits for memory, which is faster in long runs. So many vectors need 32 registers. */
const WIDE_STRIP = 16;
/** A reduced axis that is known to be this short cannot fill a vector. */
const SHORT_AXIS = 4;

/** The state of each of a nest's folds, in variables. */
class Accumulator {
  readonly states: Variable[][];

  constructor(
    protected readonly code: Builder,
    protected readonly folds: readonly NestFold[],
    lanes: number,
  ) {
    this.states = folds.map(({ combiner, term, ordinal }) => {
      const identity = combiners[combiner]
        .identity(term.type)
        .map((part, at) => (at ? cast(part, ordinal.type) : part));
      return code.mutable(combiner, identity, lanes);
    });
  }

  #update(next: (fold: NestFold, state: Variable[], at: number) => readonly Expr[]): void {
    this.code.assign(
      this.states.flat(),
      this.folds.flatMap((fold, at) => next(fold, this.states[at], at)),
    );
  }

  /** `keepsMasked` leaves the state of masked lanes as it is. `folds` may give the terms in another form. */
  step(point: Point, keepsMasked: boolean, folds = this.folds): void {
    this.#update((_, state, at) => {
      const { combiner, term, ordinal } = folds[at];
      const stepped = combiners[combiner].step(state, point.place(term), point.place(ordinal));
      return keepsMasked ? stepped.map((part, at) => select(point.mask, part, state[at])) : stepped;
    });
  }

  merge(other: States): void {
    this.#update(({ combiner }, state, at) => combiners[combiner].merge(state, other[at]));
  }
}

/** The accumulator into which those of the segments go. */
class Total extends Accumulator {
  readonly #sums = this.folds.map(({ combiner, term }, at) =>
    drifts(combiner, term.type) ? new RunningTotal(this.code, "sum", this.states[at][0]) : undefined,
  );

  override merge(other: States): void {
    this.folds.forEach(({ combiner }, at) => {
      if (this.#sums[at]) this.#sums[at].add(other[at][0]);
      else this.code.assign(this.states[at], combiners[combiner].merge(this.states[at], other[at]));
    });
  }
}

const repeat = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make);
const termsOf = (nest: Nest): Expr[] => nest.folds.map((fold) => fold.term);
const combinersOf = (folds: readonly NestFold[]): Combiner[] => folds.map((fold) => fold.combiner);
const stateOf = (nest: Nest): Variable[] => nest.folds.flatMap((fold) => fold.state);
const roundsOff = (nest: Nest): boolean =>
  nest.folds.some(({ combiner, term }) => combiner === "sum" && isInexact(term.type));

/** `isCached` says that the operands have just been used, so that nothing waits for memory. */
export function emitReduction(draft: Draft, machine: Machine, nest: Nest, isCached: boolean): void {
  const lanes = lanesFor(
    machine,
    termsOf(nest).map(({ type }) => type),
  );
  const isHeavy = costOf(termsOf(nest)) > LONG_BODY || nest.folds.some(({ combiner }) => !isPlain(combiner));
  const isShort = nest.reduced.every((range) => range.isShort);
  const count = isHeavy || isShort ? 1 : nest.folds.length > 2 ? ACCUMULATORS / 2 : ACCUMULATORS;
  const axis = vectorAxis(nest);
  const locates = ({ combiner, ordinal }: NestFold): boolean =>
    !isPlain(combiner) && !!axis && strideOf(ordinal, axis.index) === ONE;
  const isSimpleSearch =
    nest.folds.some(locates) && nest.folds.every((fold) => isPlain(fold.combiner) || locates(fold));
  const isOnlyAxis = nest.reduced.length === 1 && nest.reduced[0] === axis && !variesWith(axis.end, nest.axes);
  if (isOnlyAxis && lanes > 1 && isSimpleSearch) locateAlong(draft, nest, axis, lanes);
  else if (axis && nest.reduced.includes(axis)) foldAlong(draft, nest, axis, lanes, count);
  else foldAcross(draft.code, nest, axis, lanes, count, !isCached && !isShort && takesWideStrips(machine, nest));
}

export function takesWideStrips(machine: Machine, { folds }: Nest): boolean {
  const [{ term, combiner }] = folds;
  return (
    folds.length === 1 && isPlain(combiner) && term.kind === "load" && lanesFor(machine, [term.type]) >= WIDE_STRIP
  );
}

/** The axis along which the fewest loads jump. Among equals, an output axis saves folding the lanes. */
function vectorAxis(nest: Nest): Range | undefined {
  const loads = loadsIn(termsOf(nest)).filter((load) => variesWith(load, nest.reduced));
  const jumps = ({ index }: Range): number =>
    loads.filter(({ args }) => ![ZERO, ONE].includes(strideOf(args[0], index) as Expr)).length;
  const bounds = nest.reduced.flatMap(({ start, end }) => [start, end]);
  const isFree = (range: Range): boolean => !bounds.some((bound) => variesWith(bound, [range]));
  const outputs = nest.axes.slice(-1).filter(isFree);
  // The first of equals must win, so `argmin` keeps its loops in order.
  const reorderable = nest.folds.every(({ combiner }) => isPlain(combiner))
    ? nest.reduced.toReversed()
    : nest.reduced.slice(-1);
  // Sparse rows are mostly short, and a gather is no quicker than its loads one by one.
  const isLong = (range: Range): boolean =>
    (!range.usualLength || jumps(range) === 0) &&
    (outputs.length === 0 || (constantOf(lengthOf(range)) ?? Infinity) > SHORT_AXIS);
  return [...outputs, ...reorderable.filter(isFree).filter(isLong)].sort((a, b) => jumps(a) - jumps(b))[0];
}

/** Runs `body` on pieces of the range that are at most `length` long. */
function forEachSegment(
  code: Builder,
  outer: Point,
  range: Range,
  length: number,
  body: (segment: Range) => void,
): void {
  const end = code.let("end", outer.place(range.end));
  code.for("segment", outer.place(range.start), end, length, (start) =>
    body({ ...range, start, end: code.let("segmentEnd", minimum(add(start, length), end)) }),
  );
}

/** One output at a time, with vectors along a reduced axis. */
function foldAlong(draft: Draft, nest: Nest, axis: Range, lanes: number, count: number): void {
  const { code } = draft;
  const others = nest.reduced.filter((range) => range !== axis);
  const pieces = new Pieces({ ...nest, reduced: [], stores: [] }, axis);
  const statesAt = (output: Point): States => {
    const total = new Total(code, nest.folds, lanes);
    const foldPiece = (outer: Point, { folds }: Nest, part: Range): void => {
      const { bulk, tail } = cutTail(code, outer, part, lanes * count);
      if (count === 1 && !roundsOff(nest)) {
        forEachFull(code, outer, bulk, lanes, 1, ([point]) => total.step(point, false, folds));
      } else {
        forEachSegment(code, outer, bulk, SEGMENT_STEPS * lanes * count, (segment) => {
          const parts = repeat(count, () => new Accumulator(code, folds, lanes));
          forEachFull(code, outer, segment, lanes, count, (points) =>
            parts.forEach((one, at) => one.step(points[at], false)),
          );
          for (const other of parts.slice(1)) parts[0].merge(other.states);
          total.merge(parts[0].states);
        });
      }
      if (lanes * count > 1) forEachMasked(code, outer, tail, lanes, (point) => total.step(point, true, folds));
    };
    forEachPoint(code, output, others, (outer) =>
      pieces.forEach(code, outer, (piece, part) => foldPiece(outer, piece, part)),
    );
    return total.states;
  };
  forEachBatch(draft, nest, lanes, (batch) =>
    batch.point.with(stateOf(nest), batch.fold(combinersOf(nest.folds), statesAt).flat()).store(code, nest.stores),
  );
}

/** For `argmin` and `argmax`: each lane carries a 32-bit place in a segment, which costs far less than an ordinal. */
function locateAlong(draft: Draft, nest: Nest, axis: Range, lanes: number): void {
  const { code } = draft;
  // A minimum comes free with the place of that minimum.
  const leaderOf = (fold: NestFold): NestFold =>
    nest.folds.find(
      ({ combiner, term }) => !isPlain(combiner) && extremeOf(combiner) === fold.combiner && term === fold.term,
    ) ?? fold;
  const folds = nest.folds.filter((fold) => leaderOf(fold) === fold);
  forEachBatch(draft, nest, lanes, (batch) => {
    const total = new Accumulator(code, folds, batch.lanes);
    forEachSegment(code, batch.point, axis, SEGMENT_STEPS * lanes, (segment) => {
      const found = batch.fold(combinersOf(folds), (output) => {
        const withOrdinal = (some: readonly NestFold[], ordinal: Expr): NestFold[] =>
          some.map((fold) => ({ ...fold, ordinal }));
        const counted = withOrdinal(folds, constant(0, "int32"));
        const best = new Accumulator(code, counted, lanes);
        new Pieces({ axes: [], reduced: [], folds: counted, stores: [] }, segment).forEach(
          code,
          output,
          (piece, part) => {
            const first = add(cast(sub(part.start, segment.start), "int32"), cast(lane(lanes), "int32"));
            const [place] = code.mutable("place", [first], lanes);
            forEachVector(code, output, part, lanes, (point) => {
              best.step(point, true, withOrdinal(piece.folds, place));
              code.assign([place], [add(place, lanes)]);
            });
          },
        );
        return best.states;
      });
      const pointAt = (place: Expr): Point => batch.point.at(axis.index, add(segment.start, cast(place, "index")));
      total.merge(found.map(([best, place], at) => (place ? [best, pointAt(place).place(folds[at].ordinal)] : [best])));
    });
    const states = nest.folds.flatMap((fold) =>
      total.states[folds.indexOf(leaderOf(fold))].slice(0, fold.state.length),
    );
    batch.point.with(stateOf(nest), states).store(code, nest.stores);
  });
}

/** Several vectors of outputs at a time, each lane with a fold of its own. */
function foldAcross(
  code: Builder,
  nest: Nest,
  axis: Range | undefined,
  lanes: number,
  usual: number,
  mayBeWide: boolean,
): void {
  const isWindow = usual === ACCUMULATORS && lanes > 1 && axis !== undefined && slidesAlong(nest, axis);
  const count = isWindow ? 2 * usual : usual;
  const isWide = !isWindow && mayBeWide;
  const forEachStep = isWindow ? inWindowOrder(lanes) : forEachPoint;
  const foldAt = (piece: Nest, outputs: readonly Point[]): void => {
    const accumulators = (): Accumulator[] => outputs.map(() => new Accumulator(code, piece.folds, axis ? lanes : 1));
    const accumulate = (into: readonly Accumulator[], ranges: readonly Range[]): void =>
      forEachStep(code, outputs[0], ranges, (inner) => {
        const indices = ranges.map(({ index }) => index);
        into.forEach((accumulator, at) => accumulator.step(outputs[at].with(indices, indices.map(inner.place)), false));
      });
    const [first, ...rest] = piece.reduced;
    const isShort = !first || first.isShort || (constantOf(lengthOf(first)) ?? Infinity) <= SEGMENT_STEPS;
    // A block of the rows has too few segments for their sum to drift.
    const totals =
      isShort || first.whole ? accumulators() : outputs.map(() => new Total(code, piece.folds, axis ? lanes : 1));
    const atOnce = (): void => accumulate(totals, piece.reduced);
    const inSegments = (): void =>
      forEachSegment(code, outputs[0], first, SEGMENT_STEPS, (segment) => {
        const parts = accumulators();
        accumulate(parts, [segment, ...rest]);
        totals.forEach((total, at) => total.merge(parts[at].states));
      });
    if (isShort || !roundsOff(nest)) atOnce();
    else if (first.usualLength) code.if(less(SEGMENT_STEPS, outputs[0].place(lengthOf(first))), inSegments, atOnce);
    else inSegments();
    outputs.forEach((output, at) => output.with(stateOf(nest), totals[at].states.flat()).store(code, piece.stores));
  };
  const foldRow = (outer: Point, piece: Nest, row: Range): void => {
    const fold = (outputs: readonly Point[]): void => foldAt(piece, outputs);
    const wide = isWide ? cutTail(code, outer, row, lanes * WIDE_STRIP) : undefined;
    if (wide) forEachFull(code, outer, wide.bulk, lanes, WIDE_STRIP, fold);
    const { bulk, tail } = cutTail(code, outer, wide?.tail ?? row, lanes * count);
    forEachFull(code, outer, bulk, lanes, count, fold);
    if (lanes * count > 1) forEachMasked(code, outer, tail, lanes, (point) => fold([point]));
  };
  const pieces = axis && new Pieces(nest, axis, nest.reduced);

  forEachPoint(
    code,
    new Point(),
    nest.axes.filter((range) => range !== axis),
    (outer) =>
      pieces ? pieces.forEach(code, outer, (piece, part) => foldRow(outer, piece, part)) : foldAt(nest, [outer]),
  );
}
