/** The loops of a scan. */
import { type PlainCombiner, combine, identityOf } from "../../ir/combiner.js";
import { type Expr, type Variable, cast, lane, shuffle } from "../../ir/expr.js";
import { lessEqual, select } from "../../ir/ops/index.js";
import type { Builder } from "../builder.js";
import type { Nest, Store } from "../nest.js";
import { Point, forEachPoint } from "../point.js";
import { wideTypeOf } from "../running-total.js";
import { forEachVector, lanesFor } from "./lanes.js";
import type { Machine } from "./machine.js";
import { Pieces } from "./pieces.js";

/** Scans each vector in log₂ steps, and carries its last lane to the next. */
export function emitScan(code: Builder, machine: Machine, nest: Nest, combiner: PlainCombiner, start?: Expr): void {
  const { type } = nest.stores[0].value;
  const lanes = lanesFor(machine, [type]);
  const identity = identityOf(combiner, type);
  const pattern = (source: (at: number) => number): number[] => Array.from({ length: lanes }, (_, at) => source(at));
  const lastLane = pattern(() => lanes - 1);
  const scanVector = (point: Point, { memory, offset, value }: Store, carry: Variable): void => {
    // The carry of a masked vector goes on to the next piece of the row.
    let [running] = code.letAll("running", [select(point.mask, point.place(value), identity)]);
    for (let distance = 1; distance < lanes; distance *= 2) {
      const earlier = shuffle(
        running,
        pattern((at) => Math.max(0, at - distance)),
      );
      const hasEarlier = lessEqual(distance, cast(lane(lanes), "int32"));
      [running] = code.letAll("running", [combine(combiner, select(hasEarlier, earlier, identity), running)]);
    }
    code.store(memory, point.place(offset), combine(combiner, cast(carry, type), running), point.mask);
    code.assign([carry], [combine(combiner, carry, cast(shuffle(running, lastLane), carry.type))]);
  };
  const pieces = new Pieces(nest, nest.axes[nest.axes.length - 1]);
  forEachPoint(code, new Point(), nest.axes.slice(0, -1), (outer) => {
    const [carry] = code.mutable("carry", [start ?? cast(identity, wideTypeOf(combiner, type))], lanes);
    pieces.forEach(code, outer, ({ stores }, part) =>
      forEachVector(code, outer, part, lanes, (point) => scanVector(point, stores[0], carry)),
    );
  });
}
