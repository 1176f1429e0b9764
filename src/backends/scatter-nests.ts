/** The two nests of a scatter: one that sets its output, and one that applies its updates. */
import { baseOf } from "../ir/analysis/updates.js";
import { combine } from "../ir/combiner.js";
import { type Expr, TRUE, cast, load } from "../ir/expr.js";
import type { Node, Scatter, Value } from "../ir/graph.js";
import { add } from "../ir/ops/index.js";
import { offsetOf } from "../ir/polynomial.js";
import { type Addressing, type Nest, lowerReads, rangesOver, subscriptsOver } from "./nest.js";

/** The tensor in whose memory the node makes its output, if there is one. */
export const basesOf = (node: Node): Value[] =>
  node.kind === "scatter" && node.isInPlace ? [baseOf(node) as Value] : [];

/** The scatter's updates, applied to an array in the target's shape at `base`. */
export function updatesOf(node: Scatter, address: Addressing, into: ReturnType<Addressing>): Nest {
  const guard = lowerReads(address)(node.guard);
  const lower = lowerReads(address, guard);
  const offset = add(into.offset, offsetOf(node.subscripts.map(lower), node.outputs[0].shape));
  const { memory } = into;
  const value =
    node.combiner === "replace"
      ? lower(node.term)
      : combine(node.combiner, load(memory, offset, guard), cast(lower(node.term), memory.type));
  return { axes: rangesOver(node.axes), reduced: [], folds: [], stores: [{ memory, offset, value, guard }] };
}

/** Sets each element of the scatter's output. */
export function overTarget(node: Scatter, address: Addressing, value: (initial: Expr) => Expr): Nest {
  const place = address(node.outputs[0], subscriptsOver(node.targetAxes));
  const store = { ...place, value: value(lowerReads(address)(node.initial)), guard: TRUE };
  return { axes: rangesOver(node.targetAxes), reduced: [], folds: [], stores: [store] };
}
