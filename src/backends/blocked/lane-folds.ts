/** Folds the lanes of vectors of state, which is what is left to do after vectors have run along a reduced axis. */
import { type Combiner, type PlainCombiner, combine, combiners } from "../../ir/combiner.js";
import { isFloat } from "../../ir/dtype.js";
import { type Expr, ONE, ZERO, anyLane, cast, int, lane, load, shuffle } from "../../ir/expr.js";
import { type Memory, newMemory } from "../../ir/kernel.js";
import { add, and, equal, isnan, less, minimum, mul, select, sub } from "../../ir/ops/index.js";
import { strideOf } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import type { Draft } from "../draft.js";
import { type Nest, type Range, lengthOf } from "../nest.js";
import { Point, forEachPoint } from "../point.js";
import { forEachMasked } from "./lanes.js";

/** The state of each of several folds. */
export type States = readonly (readonly Expr[])[];

/** Some neighbouring outputs, with a lane for each. */
export interface Batch {
  readonly point: Point;
  readonly lanes: number;
  /** `statesAt` writes the code that gives one output's vectors of state. */
  fold(kinds: readonly Combiner[], statesAt: (output: Point) => States): States;
}

/** Each lane swapped with the one at this distance. */
export const swapped = (vector: Expr, distance: number): Expr =>
  shuffle(
    vector,
    Array.from({ length: vector.lanes }, (_, at) => at ^ distance),
  );

/** The state of all lanes together, by swapping ever nearer halves. */
export function foldLanes(code: Builder, combiner: Combiner, given: readonly Expr[]): Expr[] {
  const [{ lanes }] = given;
  if (lanes > 1 && isFloat(given[0].type) && (combiner === "min" || combiner === "max")) {
    return [extremeOfLanes(code, combiner, given[0])];
  }
  let state = given;
  for (let distance = lanes / 2; distance >= 1; distance /= 2) {
    const others = state.map((part) => swapped(part, distance));
    state = code.letAll(combiner, combiners[combiner].merge(state, others));
  }
  return state.map((part) => shuffle(part, [0]));
}

/** The total of each vector's lanes. Two vectors at a time are merged into one, which has half its lanes for each. */
export function foldEach(code: Builder, combiner: PlainCombiner, given: readonly Expr[]): Expr[] {
  const [{ lanes }] = given;
  let vectors = given;
  let places = given.map((_, vector) => ({ vector, lane: 0 }));
  for (let distance = lanes / 2; distance >= 1; distance /= 2) {
    const isLow = equal(and(cast(lane(lanes), "int32"), distance), 0);
    const merged = (low: Expr, high = low): Expr =>
      combine(combiner, select(isLow, low, swapped(high, distance)), select(isLow, swapped(low, distance), high));
    const before = vectors;
    vectors = code.letAll(
      combiner,
      before.flatMap((low, at) => (at % 2 === 0 ? [merged(low, before[at + 1])] : [])),
    );
    places = places.map(({ vector, lane }) => ({ vector: vector >> 1, lane: lane + (vector % 2) * distance }));
  }
  return places.map(({ vector, lane }) => shuffle(vectors[vector], [lane]));
}

/** Looking for NaN once lets each step be the processor's own minimum or maximum. */
function extremeOfLanes(code: Builder, combiner: "min" | "max", vector: Expr): Expr {
  let best = vector;
  for (let distance = vector.lanes / 2; distance >= 1; distance /= 2) {
    const other = swapped(best, distance);
    best = code.let(combiner, select(combiner === "min" ? less(other, best) : less(best, other), other, best));
  }
  return select(anyLane(isnan(vector)), NaN, shuffle(best, [0]));
}

/** A whole vector of outputs takes about one merge each, where a lone output takes one for each halving of its lanes. */
export function forEachBatch(draft: Draft, nest: Nest, lanes: number, body: (batch: Batch) => void): void {
  const { code } = draft;
  const last = nest.axes.at(-1);
  if (!last || lanes === 1 || nest.stores.some(({ offset }) => strideOf(offset, last.index) !== ONE)) {
    return forEachPoint(code, new Point(), nest.axes, (point) => {
      const fold: Batch["fold"] = (kinds, statesAt) =>
        statesAt(point).map((state, at) => foldLanes(code, kinds[at], state));
      body({ point, lanes: 1, fold });
    });
  }
  forEachPoint(code, new Point(), nest.axes.slice(0, -1), (outer) =>
    forEachMasked(code, outer, last, lanes, (point, start) => {
      const outputs = { ...last, start, end: code.let("batchEnd", minimum(add(start, lanes), last.end)) };
      body({ point, lanes, fold: (kinds, statesAt) => foldTogether(draft, outer, outputs, lanes, kinds, statesAt) });
    }),
  );
}

/** Merges the vectors in pairs, keeping half of the lanes for each of the two, until one vector is left. */
function foldTogether(
  draft: Draft,
  outer: Point,
  outputs: Range,
  lanes: number,
  ...[kinds, statesAt]: Parameters<Batch["fold"]>
): States {
  const { code } = draft;
  const offsetOf = (slot: Expr): Expr => add(mul(slot, lanes), lane(lanes));
  let memories: Memory[][] = [];
  const get = (slot: Expr): States => memories.map((parts) => parts.map((memory) => load(memory, offsetOf(slot))));
  const set = (slot: Expr, states: States): void => {
    const values = code.letAll("state", states.flat());
    memories.flat().forEach((memory, at) => code.store(memory, offsetOf(slot), values[at]));
  };
  forEachPoint(code, outer, [outputs], (output) => {
    const states = statesAt(output);
    memories = states.map((state) => state.map(({ type }) => draft.scratch(newMemory("lanes", type), int(lanes ** 2))));
    set(sub(output.place(outputs.index), outputs.start), states);
  });
  for (let distance = lanes / 2; distance >= 1; distance /= 2) {
    const isLow = equal(and(cast(lane(lanes), "int32"), distance), 0);
    code.for("slot", ZERO, minimum(lengthOf(outputs), distance), 1, (slot) => {
      const [low, high] = [get(slot), get(add(slot, distance))];
      const merged = kinds.map((combiner, fold) =>
        combiners[combiner].merge(
          low[fold].map((part, at) => select(isLow, part, swapped(high[fold][at], distance))),
          low[fold].map((part, at) => select(isLow, swapped(part, distance), high[fold][at])),
        ),
      );
      set(slot, merged);
    });
  }
  return get(ZERO).map((state, at) => code.letAll(kinds[at], state));
}
