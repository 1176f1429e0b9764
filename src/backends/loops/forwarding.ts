/** Finds the element that a turn stores and the next turn loads. A recurrence then waits for a register, not for memory. */
import { inductionsOf, isInvariant } from "../../ir/analysis/induction.js";
import { type Expr, type Read, TRUE, read } from "../../ir/expr.js";
import type { Loop, Scatter, Value } from "../../ir/graph.js";
import { sub } from "../../ir/ops/index.js";
import { readsIn, substitution } from "../../ir/traverse.js";
import { allNodes, expressionsOf } from "../../ir/uses.js";

export interface Forwarding {
  /** The last update of a tensor in a turn. */
  readonly store: Scatter;
  /** How the next turn reads that element, and how the first would. */
  readonly load: Read;
  readonly firstLoad: Read;
}

export function forwardingsIn(loop: Loop): Forwarding[] {
  const inductions = inductionsOf(loop);
  const turnBefore = substitution(inductions.map(({ variable, step }) => [variable, sub(variable, step)]));
  const atStart = substitution(inductions.map(({ variable, start }) => [variable, start]));
  const reads = new Set(readsIn(allNodes(loop.body).flatMap(expressionsOf)));
  return loop.body.nodes.flatMap((store) => {
    if (store.kind !== "scatter" || store.axes.length > 0 || store.guard !== TRUE || store.combiner !== "replace")
      return [];
    const carried = loop.state[loop.body.results.indexOf(store.outputs[0])] as Value | undefined;
    const subscripts: Expr[] = store.subscripts.map(turnBefore);
    if (!carried || !subscripts.every((subscript) => subscript.onHost && isInvariant(loop, atStart(subscript))))
      return [];
    const load = read(carried, subscripts) as Read;
    return reads.has(load) ? [{ store, load, firstLoad: atStart(load) as Read }] : [];
  });
}
