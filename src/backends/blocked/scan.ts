/** The loops of a scan. */
import { type PlainCombiner, combine, identityOf } from "../../ir/combiner.js";
import { type Expr, cast, lane, shuffle } from "../../ir/expr.js";
import { lessEqual, select } from "../../ir/ops/index.js";
import type { Builder } from "../builder.js";
import type { Nest } from "../nest.js";
import { Point, forEachPoint } from "../point.js";
import { forEachVector, lanesFor } from "./lanes.js";
import type { Machine } from "./machine.js";

/** Scans each vector in log₂ steps, and carries its last lane to the next. */
export function emitScan(code: Builder, machine: Machine, nest: Nest, combiner: PlainCombiner, start?: Expr): void {
  const [{ memory, offset, value: term }] = nest.stores;
  const lanes = lanesFor(machine, [term.type]);
  const identity = identityOf(combiner, term.type);
  const pattern = (source: (at: number) => number): number[] => Array.from({ length: lanes }, (_, at) => source(at));
  forEachPoint(code, new Point(), nest.axes.slice(0, -1), (outer) => {
    const [carry] = code.mutable("carry", [start ?? identity], lanes);
    forEachVector(code, outer, nest.axes[nest.axes.length - 1], lanes, (point) => {
      let [running] = code.letAll("running", [point.place(term)]);
      for (let distance = 1; distance < lanes; distance *= 2) {
        const earlier = shuffle(
          running,
          pattern((at) => Math.max(0, at - distance)),
        );
        const hasEarlier = lessEqual(distance, cast(lane(lanes), "int32"));
        [running] = code.letAll("running", [combine(combiner, select(hasEarlier, earlier, identity), running)]);
      }
      code.store(memory, point.place(offset), combine(combiner, carry, running), point.mask);
      code.assign(
        [carry],
        [
          combine(
            combiner,
            carry,
            shuffle(
              running,
              pattern(() => lanes - 1),
            ),
          ),
        ],
      );
    });
  });
}
