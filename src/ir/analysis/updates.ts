/** Scatters that make a tensor from an older one, and so may take its memory. */
import { ONE, ZERO, type Expr } from "../expr.js";
import { type Axis, type Node, type Scatter, type Value, isValue } from "../graph.js";
import { blocksOf } from "../uses.js";

/** Whether a read with these subscripts takes each element of `source` just where `axes` stand. */
export function isAligned(source: Value, subscripts: readonly Expr[], axes: readonly Axis[]): boolean {
  const matches = ({ index, size }: Axis, at: number): boolean =>
    size === source.shape[at] && (subscripts[at] === index || (size === ONE && subscripts[at] === ZERO));
  return axes.length === subscripts.length && axes.every(matches);
}

/** The tensor that the scatter starts from, if it takes one as it is. */
export function baseOf({ initial, targetAxes }: Scatter): Value | undefined {
  return initial.kind === "read" && isAligned(initial.source, initial.args, targetAxes) ? initial.source : undefined;
}

const known = new WeakMap<Node, ReadonlySet<Value>>();

/** The tensors whose memory the node would write into, if nothing needed them afterwards. */
export function overwrittenBy(node: Node): ReadonlySet<Value> {
  let found = known.get(node);
  if (!found) {
    found = new Set(findOverwritten(node));
    known.set(node, found);
  }
  return found;
}

function findOverwritten(node: Node): Value[] {
  if (node.kind === "scatter") return [baseOf(node) ?? []].flat();
  const inside = blocksOf(node).flatMap(({ nodes }) => nodes.flatMap((inner) => [...overwrittenBy(inner)]));
  // State may change places from turn to turn, so any of it may come to be updated.
  return node.kind === "loop" && inside.length > 0 ? node.initial.filter(isValue) : inside;
}
