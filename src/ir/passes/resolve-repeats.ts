/**
 * Rewrites a scatter whose points may name one element twice, where the last must win. One scatter finds the last point
 * that names each element, and then only that point writes. So the points may run in any order.
 */
import { type Expr, FALSE, cast, constant, constantOf, read } from "../expr.js";
import { type Axis, type Node, type Scatter, axesOver, indicesOf, newValue, sizesOf } from "../graph.js";
import { add, equal, sub, when } from "../ops/index.js";
import { offsetOf } from "../polynomial.js";
import { blockPass } from "../rewrite.js";
import { dependsOn, substitute } from "../traverse.js";

export const resolveRepeats = blockPass((block) => ({ ...block, nodes: block.nodes.flatMap(withoutRepeats) }));

/** A core walks each axis upwards, so repeats along one axis alone need no contest, nor its array of the target's size. */
export const resolveRepeatsOnCores = blockPass((block) => {
  const isOrdered = (node: Node): boolean =>
    node.kind === "scatter" && node.axes.filter((axis) => rangeAlong(node, axis) < 0).length <= 1;
  return { ...block, nodes: block.nodes.flatMap((node) => (isOrdered(node) ? [node] : withoutRepeats(node))) };
});

/** The same nodes, and those of their blocks, without repeats. */
export const resolveRepeatsIn = (nodes: readonly Node[]): readonly Node[] =>
  resolveRepeats({ name: "", parameters: [], body: { nodes, results: [] } }).body.nodes;

export function withoutRepeats(node: Node): Node[] {
  if (node.kind !== "scatter" || !node.mayRepeat) return [node];
  // Points that differ along a range never meet, so those axes need no contest.
  const ranges = node.axes.map((axis) => rangeAlong(node, axis));
  const axes = node.axes.filter((_, at) => ranges[at] < 0);
  const contested = <T>(items: readonly T[]): T[] => items.filter((_, at) => !ranges.includes(at));
  const [subscripts, shape] = [contested(node.subscripts), contested(node.outputs[0].shape)];
  const { split } = node.outputs[0];
  const kept = contested(node.subscripts.map((_, axis) => axis));
  const last = newValue({
    name: "last",
    dtype: "int64",
    shape,
    split: split !== null && kept.includes(split) ? kept.indexOf(split) : null,
  });
  const ordinal = cast(offsetOf(indicesOf(axes), sizesOf(axes)), "int64");
  const contest: Scatter = {
    kind: "scatter",
    targetAxes: axesOver(shape, "pq"),
    initial: constant(-1, "int64"),
    axes,
    subscripts,
    guard: node.guard,
    combiner: "max",
    term: ordinal,
    outputs: [last],
    positions: node.positions,
  };
  const guard = when(node.guard, equal(read(last, subscripts), ordinal), FALSE);
  return [contest, { ...node, mayRepeat: undefined, guard }];
}

/** The one subscript that steps evenly with this axis and with no other, or -1. */
function rangeAlong({ axes, subscripts, guard }: Scatter, { index }: Axis): number {
  const users = subscripts.filter((subscript) => dependsOn(subscript, index));
  if (users.length !== 1 || dependsOn(guard, index)) return -1;
  const [subscript]: Expr[] = users;
  const isOwn = axes.every((other) => other.index === index || !dependsOn(subscript, other.index));
  const step = constantOf(sub(substitute(subscript, index, add(index, 1)), subscript));
  return isOwn && step ? subscripts.indexOf(subscript) : -1;
}
