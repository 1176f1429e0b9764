/** The loops of a scan. */
import { type PlainCombiner, combine, identityOf } from "../../ir/combiner.js";
import { type Expr, ONE, TRUE, cast, lane, load, shuffle } from "../../ir/expr.js";
import type { Scan } from "../../ir/graph.js";
import { less, lessEqual, select, sub } from "../../ir/ops/index.js";
import { substitute } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { type Addressing, type Nest, lowerReads, rangesOver, subscriptsOver } from "../nest.js";
import { Point, forEachPoint } from "../point.js";
import { forEachVector, lanesFor } from "./lanes.js";
import type { Machine } from "./machine.js";

/** Whether the scan runs along the axis that is contiguous in memory. */
export const isAlongLast = ({ axes, along }: Scan): boolean =>
  axes[along].size !== ONE && axes.slice(along + 1).every(({ size }) => size === ONE);

/**
 * Along the last axis, a nest that stores the bare terms, for `emitScan`. Along another, a plain nest in which each
 * element adds its term to the one that was stored before it.
 */
export function scanNest(node: Scan, address: Addressing): Nest {
  const { memory, offset } = address(node.outputs[0], subscriptsOver(node.axes));
  const { index, size } = node.axes[node.along];
  let value = lowerReads(address)(node.term);
  if (size !== ONE && !isAlongLast(node)) {
    const follows = less(0, index);
    value = select(
      follows,
      combine(node.combiner, load(memory, substitute(offset, index, sub(index, 1)), follows), value),
      value,
    );
  }
  return { axes: rangesOver(node.axes), reduced: [], folds: [], stores: [{ memory, offset, value, guard: TRUE }] };
}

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
