/** The loops of a nest with folds that is no product: vectors along a reduced axis, or across the outputs. */
import { type Combiner, combiners, extremeOf, isPlain } from "../../ir/combiner.js";
import { isFloat, isInexact } from "../../ir/dtype.js";
import {
  type Expr,
  ONE,
  type Variable,
  ZERO,
  anyLane,
  cast,
  constant,
  constantOf,
  lane,
  shuffle,
} from "../../ir/expr.js";
import { add, and, equal, isnan, less, minimum, or, select, sub } from "../../ir/ops/index.js";
import { costOf, strideOf } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { type Nest, type NestFold, type Range, lengthOf, loadsIn, variesWith } from "../nest.js";
import { Point, cutTail, forEachFull, forEachMasked, forEachPoint, forEachVector, lanesFor } from "./lanes.js";
import type { Machine } from "./machine.js";
import { inWindowOrder, slidesAlong } from "./window.js";

/** No accumulator of a float sum takes more terms than this before it is added to a total, which keeps the error small. */
const SEGMENT_STEPS = 128;
/** Independent accumulators hide the latency of the combiner. A long body hides it by itself. */
const ACCUMULATORS = 4;
const LONG_BODY = 24;
/** A bare fold over a middle axis only waits for memory, which is faster in long runs. So many vectors need 32 registers. */
const WIDE_STRIP = 16;
/** A reduced axis that is known to be this short cannot fill a vector. */
const SHORT_AXIS = 4;

/** The state of each of a nest's folds, in variables. */
class Accumulator {
  readonly states: Variable[][];

  constructor(
    private readonly code: Builder,
    private readonly folds: readonly NestFold[],
    lanes: number,
  ) {
    this.states = folds.map(({ combiner, term }) =>
      code.mutable(combiner, combiners[combiner].identity(term.type), lanes),
    );
  }

  #update(next: (fold: NestFold, state: Variable[], at: number) => readonly Expr[]): void {
    this.code.assign(
      this.states.flat(),
      this.folds.flatMap((fold, at) => next(fold, this.states[at], at)),
    );
  }

  /** `keepsMasked` leaves the state of masked lanes as it is. */
  step(point: Point, keepsMasked: boolean): void {
    this.#update(({ combiner, term, ordinal }, state) => {
      const stepped = combiners[combiner].step(state, point.place(term), point.place(ordinal));
      return keepsMasked ? stepped.map((part, at) => select(point.mask, part, state[at])) : stepped;
    });
  }

  merge(other: Accumulator): void {
    this.#update(({ combiner }, state, at) => combiners[combiner].merge(state, other.states[at]));
  }

  acrossLanes(): Expr[] {
    return this.folds.flatMap(({ combiner }, at) => foldLanes(this.code, combiner, this.states[at]));
  }
}

/** The state of all lanes together, by swapping ever nearer halves. */
export function foldLanes(code: Builder, combiner: Combiner, given: readonly Expr[]): Expr[] {
  const [{ lanes }] = given;
  if (lanes > 1 && isFloat(given[0].type) && (combiner === "min" || combiner === "max")) {
    return [extremeOfLanes(code, combiner, given[0])];
  }
  let state = given;
  for (let distance = lanes / 2; distance >= 1; distance /= 2) {
    const pattern = Array.from({ length: lanes }, (_, at) => at ^ distance);
    state = code.letAll(
      combiner,
      combiners[combiner].merge(
        state,
        state.map((part) => shuffle(part, pattern)),
      ),
    );
  }
  return state.map((part) => shuffle(part, [0]));
}

/** Looking for NaN once lets each step be the processor's own minimum or maximum. */
function extremeOfLanes(code: Builder, combiner: "min" | "max", vector: Expr): Expr {
  let best = vector;
  for (let distance = vector.lanes / 2; distance >= 1; distance /= 2) {
    const other = shuffle(
      best,
      Array.from({ length: vector.lanes }, (_, at) => at ^ distance),
    );
    best = code.let(combiner, select(combiner === "min" ? less(other, best) : less(best, other), other, best));
  }
  return select(anyLane(isnan(vector)), NaN, shuffle(best, [0]));
}

const repeat = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make);
const termsOf = (nest: Nest): Expr[] => nest.folds.map((fold) => fold.term);
const stateOf = (nest: Nest): Variable[] => nest.folds.flatMap((fold) => fold.state);
const roundsOff = (nest: Nest): boolean =>
  nest.folds.some(({ combiner, term }) => combiner === "sum" && isInexact(term.type));

export function emitReduction(code: Builder, machine: Machine, nest: Nest): void {
  const lanes = lanesFor(
    machine,
    termsOf(nest).map(({ type }) => type),
  );
  const isHeavy = costOf(termsOf(nest)) > LONG_BODY || nest.folds.some(({ combiner }) => !isPlain(combiner));
  const count = isHeavy ? 1 : nest.folds.length > 2 ? ACCUMULATORS / 2 : ACCUMULATORS;
  const axis = vectorAxis(nest);
  const locates = ({ combiner, ordinal }: NestFold): boolean =>
    !isPlain(combiner) && !!axis && strideOf(ordinal, axis.index) === ONE;
  const isSimpleSearch =
    nest.folds.some(locates) && nest.folds.every((fold) => isPlain(fold.combiner) || locates(fold));
  if (axis && lanes > 1 && nest.reduced.length === 1 && nest.reduced[0] === axis && isSimpleSearch)
    locateAlong(code, nest, axis, lanes);
  else if (axis && nest.reduced.includes(axis)) foldAlong(code, nest, axis, lanes, count);
  else foldAcross(code, nest, axis, lanes, count);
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
function foldAlong(code: Builder, nest: Nest, axis: Range, lanes: number, count: number): void {
  forEachPoint(code, new Point(), nest.axes, (output) => {
    const total = new Accumulator(code, nest.folds, lanes);
    forEachPoint(
      code,
      output,
      nest.reduced.filter((range) => range !== axis),
      (outer) => {
        const { bulk, tail } = cutTail(code, outer, axis, lanes * count);
        if (count === 1 && !roundsOff(nest)) {
          forEachFull(code, outer, bulk, lanes, 1, ([point]) => total.step(point, false));
        } else {
          forEachSegment(code, outer, bulk, SEGMENT_STEPS * lanes * count, (segment) => {
            const parts = repeat(count, () => new Accumulator(code, nest.folds, lanes));
            forEachFull(code, outer, segment, lanes, count, (points) =>
              parts.forEach((part, at) => part.step(points[at], false)),
            );
            for (const part of parts.slice(1)) parts[0].merge(part);
            total.merge(parts[0]);
          });
        }
        if (lanes * count > 1) forEachMasked(code, outer, tail, lanes, (point) => total.step(point, true));
      },
    );
    output.with(stateOf(nest), total.acrossLanes()).store(code, nest.stores);
  });
}

/**
 * For `argmin` and `argmax`: finds a segment's extreme first, and looks for its place only if it is the best so far.
 * Carrying a 64-bit place in every lane would cost several times as much.
 */
function locateAlong(code: Builder, nest: Nest, axis: Range, lanes: number): void {
  const plainOf = nest.folds.map((fold) => ({ ...fold, combiner: extremeOf(fold.combiner) }));
  const twinOf = (fold: NestFold): number =>
    plainOf.findIndex(({ combiner, term }) => combiner === fold.combiner && term === fold.term);
  const plain = plainOf.filter((fold, at) => twinOf(fold) === at);
  forEachPoint(code, new Point(), nest.axes, (output) => {
    const { states } = new Accumulator(code, nest.folds, 1);
    forEachSegment(code, output, axis, SEGMENT_STEPS * lanes, (segment) => {
      const part = new Accumulator(code, plain, lanes);
      forEachVector(code, output, segment, lanes, (point) => part.step(point, true));
      const results = code.letAll("extreme", part.acrossLanes());
      nest.folds.forEach(({ combiner, term, ordinal }, at) => {
        const [state, found] = [states[at], results[plain.indexOf(plainOf[twinOf(plainOf[at])])]];
        if (isPlain(combiner)) return code.assign(state, combiners[combiner].merge(state, [found]));
        const [, improves] = combiners[combiner].step([state[0], ZERO], found, ONE);
        code.if(equal(improves, 1), () => {
          const [place] = code.mutable("place", [constant(2 ** 31 - 1, "int32")], lanes);
          forEachMasked(code, output, segment, lanes, (point, first) => {
            const matches = and(point.mask, or(equal(point.place(term), found), isnan(point.place(term))));
            const own = add(cast(sub(first, segment.start), "int32"), cast(lane(lanes), "int32"));
            code.assign([place], [select(matches, minimum(place, own), place)]);
          });
          const within = cast(foldLanes(code, "min", [place])[0], "index");
          code.assign(state, [found, output.at(axis.index, add(segment.start, within)).place(ordinal)]);
        });
      });
    });
    output.with(stateOf(nest), states.flat()).store(code, nest.stores);
  });
}

/** Several vectors of outputs at a time, each lane with a fold of its own. */
function foldAcross(code: Builder, nest: Nest, axis: Range | undefined, lanes: number, usual: number): void {
  const isWindow = usual === ACCUMULATORS && lanes > 1 && axis !== undefined && slidesAlong(nest, axis);
  const count = isWindow ? 2 * usual : usual;
  const [{ term, combiner }] = nest.folds;
  const isBare =
    nest.folds.length === 1 && isPlain(combiner) && term.kind === "load" && !isWindow && nest.axes.length > 1;
  const forEachStep = isWindow ? inWindowOrder(lanes) : forEachPoint;
  const foldAt = (outputs: readonly Point[]): void => {
    const accumulators = (): Accumulator[] => outputs.map(() => new Accumulator(code, nest.folds, axis ? lanes : 1));
    const accumulate = (into: readonly Accumulator[], ranges: readonly Range[]): void =>
      forEachStep(code, outputs[0], ranges, (inner) => {
        const indices = ranges.map(({ index }) => index);
        into.forEach((accumulator, at) => accumulator.step(outputs[at].with(indices, indices.map(inner.place)), false));
      });
    const totals = accumulators();
    const [first, ...rest] = nest.reduced;
    const atOnce = (): void => accumulate(totals, nest.reduced);
    const inSegments = (): void =>
      forEachSegment(code, outputs[0], first, SEGMENT_STEPS, (segment) => {
        const parts = accumulators();
        accumulate(parts, [segment, ...rest]);
        totals.forEach((total, at) => total.merge(parts[at]));
      });
    if (nest.reduced.length === 0 || !roundsOff(nest) || (constantOf(lengthOf(first)) ?? Infinity) <= SEGMENT_STEPS)
      atOnce();
    else if (first.usualLength) code.if(less(SEGMENT_STEPS, outputs[0].place(lengthOf(first))), inSegments, atOnce);
    else inSegments();
    outputs.forEach((output, at) => output.with(stateOf(nest), totals[at].states.flat()).store(code, nest.stores));
  };

  forEachPoint(
    code,
    new Point(),
    nest.axes.filter((range) => range !== axis),
    (outer) => {
      if (!axis) return foldAt([outer]);
      const wide = isBare && lanes >= WIDE_STRIP ? cutTail(code, outer, axis, lanes * WIDE_STRIP) : undefined;
      if (wide) forEachFull(code, outer, wide.bulk, lanes, WIDE_STRIP, foldAt);
      const { bulk, tail } = cutTail(code, outer, wide?.tail ?? axis, lanes * count);
      forEachFull(code, outer, bulk, lanes, count, foldAt);
      if (lanes * count > 1) forEachMasked(code, outer, tail, lanes, (point) => foldAt([point]));
    },
  );
}
