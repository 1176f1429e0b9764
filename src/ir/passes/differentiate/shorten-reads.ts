/**
 * A turn that reads a little of a large tensor must gain as little. So no tensor of that size may be made in the turn on
 * the way to the read, as in `x.T[i]` or `reshape(x, shape)[i]`: it would have a cotangent of its own in every turn.
 */
import { localsOf } from "../../analysis/induction.js";
import { covers } from "../../analysis/reuse.js";
import { ONE, ZERO } from "../../expr.js";
import type { Block, Compute, Definition, Loop, Node, Value } from "../../graph.js";
import { productOf } from "../../polynomial.js";
import { mapNode } from "../../rewrite.js";
import { type Rewrite, costOf, readsIn, rewriter, substitution } from "../../traverse.js";
import { usesOf } from "../../uses.js";

const isView = (node: Node): node is Compute =>
  node.kind === "compute" && node.folds.length === 0 && node.results[0].kind === "read" && costOf(node.results) === 0;

/** Whether what comes after the node may find a tensor updated. */
export const mayUpdate = ({ kind }: Node): boolean => kind === "scatter" || kind === "if" || kind === "loop";

/** Reads what views show in place of the views themselves. */
export function throughViews(producerOf: (value: Value) => Node | undefined): Rewrite {
  return rewriter((part, recur) => {
    const node = part.kind === "read" ? producerOf(part.source) : undefined;
    if (!node || !isView(node)) return undefined;
    return recur(substitution(node.axes.map(({ index }, at) => [index, part.args[at]]))(node.results[0]));
  });
}

/** Nodes that do what the loop does: those that it need not repeat, and then the rest of it. */
export function shortenReads(given: Loop, mayMove: (defined: Definition) => boolean): Node[] {
  const loop = { ...given, body: shortenIn(given.body, mayMove) };
  const varying = new Set(localsOf(loop));
  const moved = loop.body.nodes.filter((node) => {
    const output = node.outputs[0] as Value;
    const moves = needsNoCheck(node) && mayMove(output) && ![...usesOf(node)].some((use) => varying.has(use));
    return moves && varying.delete(output);
  });
  return [
    ...moved,
    { ...loop, body: { ...loop.body, nodes: loop.body.nodes.filter((node) => !moved.includes(node)) } },
  ];
}

function shortenIn(block: Block, mayMove: (defined: Definition) => boolean): Block {
  const recent = new Map<Definition, Node>();
  const nodes = block.nodes.flatMap((node): Node[] => {
    if (mayUpdate(node)) recent.clear();
    if (node.kind === "loop") return node.isIndependent ? [node] : shortenReads(node, mayMove);
    if (node.kind === "if") return [mapNode(node, { block: (branch) => shortenIn(branch, mayMove) })];
    if (node.kind !== "compute" || node.folds.length > 0 || readsIn(node.results).length === 0) return [node];
    const isLookup = readsIn(node.results).some(({ args }) => readsIn(args).length > 0) || isView(node);
    const direct = isLookup ? mapNode(node, { expr: throughViews((value) => recent.get(value)) }) : node;
    recent.set(node.outputs[0], direct);
    return [direct];
  });
  return { ...block, nodes };
}

/** Whether it is safe wherever its operands are, and no larger than they. */
function needsNoCheck(node: Node): boolean {
  if (node.kind === "reshape")
    return !node.crossing && productOf(node.input.shape) === productOf(node.outputs[0].shape);
  if (node.kind !== "compute" || node.folds.length > 0) return false;
  const reads = readsIn(node.results);
  const isInRange = reads.every(({ source, args }) =>
    source.shape.every(
      (length, axis) =>
        (length === ONE && args[axis] === ZERO) ||
        node.axes.some(({ index, size }) => index === args[axis] && size === length),
    ),
  );
  return isInRange && reads.some(({ args }) => covers(args, node.axes));
}
