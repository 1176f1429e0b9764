import { Dependences } from "../../ir/analysis/dependence.js";
import type { Facts } from "../../ir/analysis/facts.js";
import { inductionsOf, turnsOf } from "../../ir/analysis/induction.js";
import { type Loop, isValue } from "../../ir/graph.js";

const known = new WeakMap<Loop, boolean>();

/** Whether the turns may run at once: all that they carry is counters, and tensors that they update in place apart. */
export function isParallel(loop: Loop, facts: Facts): boolean {
  if (!known.has(loop)) known.set(loop, decide(loop, facts));
  return known.get(loop) as boolean;
}

function decide(loop: Loop, facts: Facts): boolean {
  const counters = inductionsOf(loop).map(({ variable }) => variable);
  const carriesNumbers = loop.state.some((carried) =>
    isValue(carried) ? carried.shape.length === 0 : !counters.includes(carried),
  );
  if (carriesNumbers || !turnsOf(loop)) return false;
  const dependences = new Dependences(loop, facts);
  return loop.state.every((carried, at) => {
    if (!isValue(carried)) return true;
    const copies = dependences
      .accessesTo(at)
      .some(({ node, isWrite }) => isWrite && node.kind === "scatter" && !node.isInPlace);
    return (
      dependences.placeOf(carried) === at &&
      !copies &&
      (loop.isIndependent || dependences.carriedWritesTo(at).next().done)
    );
  });
}
