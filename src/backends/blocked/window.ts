/**
 * The order of a fold over a sliding window. Its loads are unaligned, and so cost more than its arithmetic. But a step
 * that is one vector further on loads just what the next vector of outputs has loaded, so such steps are taken together.
 */
import { ONE, TRUE, ZERO, constantOf, int } from "../../ir/expr.js";
import { add } from "../../ir/ops/index.js";
import { strideOf } from "../../ir/traverse.js";
import { type Nest, type Range, loadsIn } from "../nest.js";
import { forEachPoint } from "../point.js";
import { cutTail } from "./lanes.js";

const STEPS_TOGETHER = 4;

export function slidesAlong({ folds, reduced }: Nest, axis: Range): boolean {
  if (folds.length !== 1 || reduced.length !== 1) return false;
  return loadsIn([folds[0].term]).some(({ args: [offset, guard] }) => {
    const perStep = constantOf(strideOf(offset, reduced[0].index) ?? ZERO);
    return guard === TRUE && strideOf(offset, axis.index) === ONE && (perStep === 1 || perStep === -1);
  });
}

export function inWindowOrder(lanes: number): typeof forEachPoint {
  return (code, outer, [range], body) => {
    const { bulk, tail } = cutTail(code, outer, range, STEPS_TOGETHER * lanes);
    code.for("stretch", outer.place(bulk.start), bulk.end, STEPS_TOGETHER * lanes, (first) =>
      code.for("phase", ZERO, int(lanes), 1, (phase) => {
        for (let step = 0; step < STEPS_TOGETHER; step++) {
          body(outer.at(range.index, add(add(first, phase), step * lanes)));
        }
      }),
    );
    forEachPoint(code, outer, [tail], body);
  };
}
