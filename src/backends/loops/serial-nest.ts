/** The loops of a nest, one element at a time: for a GPU's thread, and for what is too short to fill a vector. */
import { type PlainCombiner, combiners, identityOf } from "../../ir/combiner.js";
import { constantOf, int } from "../../ir/expr.js";
import { add } from "../../ir/ops/index.js";
import type { Builder } from "../builder.js";
import { type Nest, type Range, lengthOf } from "../nest.js";
import { Point, forEachPoint } from "../point.js";
import { RunningTotal } from "../running-total.js";

/** So many points are written out one by one, and their elements can then stay in registers. */
const MAX_UNROLLED = 4;

export const pointsIn = (ranges: readonly Range[]): number =>
  ranges.reduce((count, range) => count * (constantOf(lengthOf(range)) ?? Infinity), 1);

function forEachUnrolled(code: Builder, outer: Point, ranges: readonly Range[], body: (point: Point) => void): void {
  if (ranges.length === 0 || !(pointsIn(ranges) <= MAX_UNROLLED)) return forEachPoint(code, outer, ranges, body);
  const [first, ...rest] = ranges;
  for (let at = 0; at < pointsIn([first]); at++) {
    forEachUnrolled(code, outer.at(first.index, add(outer.place(first.start), int(at))), rest, body);
  }
}

export function emitSerialNest(code: Builder, { axes, reduced, folds, stores }: Nest): void {
  forEachUnrolled(code, new Point(), axes, (output) => {
    const states = folds.map(({ combiner, term }) => code.mutable(combiner, combiners[combiner].identity(term.type)));
    if (folds.length > 0) {
      forEachUnrolled(code, output, reduced, ({ place }) =>
        code.assign(
          states.flat(),
          folds.flatMap(({ combiner, term, ordinal }, at) =>
            combiners[combiner].step(states[at], place(term), place(ordinal)),
          ),
        ),
      );
    }
    output
      .with(
        folds.flatMap(({ state }) => state),
        states.flat(),
      )
      .store(code, stores);
  });
}

export function emitSerialScan(code: Builder, { axes, stores: [store] }: Nest, combiner: PlainCombiner): void {
  forEachPoint(code, new Point(), axes.slice(0, -1), (row) => {
    const total = new RunningTotal(code, combiner, code.mutable(combiner, [identityOf(combiner, store.value.type)])[0]);
    forEachPoint(code, row, axes.slice(-1), (point) => {
      total.add(point.place(store.value));
      point.store(code, [{ ...store, value: total.value }]);
    });
  });
}
