/** A node's body is evaluated only if none of its axes is empty, and there most clamped bounds of slices are plain. */
import { type Node, sizesOf } from "../graph.js";
import { assumingPositive } from "../sizes.js";

export function withPlainSubscripts(node: Node): Node {
  if (node.kind === "compute") {
    const inFold = assumingPositive(sizesOf([...node.axes, ...node.reduced]));
    const folds = node.folds.map((fold) => ({ ...fold, term: inFold(fold.term) }));
    return { ...node, folds, results: node.results.map(assumingPositive(sizesOf(node.axes))) };
  }
  if (node.kind !== "scan" && node.kind !== "scatter") return node;
  const plain = assumingPositive(sizesOf(node.axes));
  if (node.kind === "scan") return { ...node, term: plain(node.term) };
  return { ...node, subscripts: node.subscripts.map(plain), guard: plain(node.guard), term: plain(node.term) };
}
