/**
 * A shallow product can be far larger than its operands, as an attention's scores are. What needs it much later, such
 * as a backward pass, gets it worked out again. Each copy then lives within one loop over blocks of rows.
 */
import { isProductShaped } from "../analysis/reuse.js";
import { assume } from "../assumptions.js";
import { type Expr, int, read } from "../expr.js";
import {
  type Block,
  type Compute,
  type Definition,
  type Graph,
  type Node,
  type Value,
  isWork,
  newValue,
  sizesOf,
} from "../graph.js";
import { overwrittenBy } from "../analysis/updates.js";
import { allOf, lessEqual } from "../ops/index.js";
import { productOf } from "../polynomial.js";
import { blockPass, mapNode } from "../rewrite.js";
import { rewriter } from "../traverse.js";
import { inputsOf, usesOf } from "../uses.js";
import { sameSizes } from "./simplify.js";

/** Up to this depth, a product costs about as much as a trip to memory and back. */
const MAX_DEPTH = 128;
/** Fewer elements stay in the last cache. */
const LEAST_ELEMENTS = 2 ** 22;
/** A use that is so many nodes away would not share a loop. */
const FAR = 40;

export const recomputeLargeProducts = (graph: Graph): Graph =>
  blockPass((block) => {
    let { nodes } = block;
    for (const { outputs } of block.nodes.filter(isShallowCandidate)) {
      const root = nodes.findIndex((node) => node.outputs === outputs);
      nodes = root < 0 ? nodes : withCopies(graph, { ...block, nodes }, root);
    }
    return { ...block, nodes };
  })(graph);

const isProduct = (node: Node): node is Compute => node.kind === "compute" && isProductShaped(node);
const isShallowCandidate = (node: Node): boolean => isProduct(node) && node.reduced.every(({ size }) => size.onHost);

function isLargeAndShallow({ axes, reduced }: Compute): Expr {
  const depth = productOf(sizesOf(reduced));
  const sides = sizesOf(axes.slice(-2)).map((size) => lessEqual(productOf([depth, int(4)]), size));
  return allOf([lessEqual(depth, MAX_DEPTH), lessEqual(LEAST_ELEMENTS, productOf(sizesOf(axes))), ...sides]);
}

function withCopies(graph: Graph, { nodes }: Block, start: number): readonly Node[] {
  const root = nodes[start] as Compute;
  /** The product, and the elementwise work on it. */
  const family = new Map<Definition, Compute>(root.outputs.map((output) => [output, root]));
  const usesFamily = (node: Node): boolean => [...usesOf(node)].some((use) => family.has(use));
  const isLike = ({ shape }: Value): boolean => sameSizes(shape, sizesOf(root.axes));

  // The first product that takes the family in ends its first life.
  let end = start + 1;
  for (; end < nodes.length && !(isProduct(nodes[end]) && usesFamily(nodes[end])); end++) {
    const node = nodes[end];
    if (node.kind !== "compute" || node.folds.length > 0 || !usesFamily(node) || !node.outputs.every(isLike)) continue;
    for (const output of node.outputs) family.set(output, node);
  }
  const later = new Set<Definition>(nodes.at(end)?.outputs);
  let isLate = false;
  const users = nodes.slice(end + 1).filter((node, distance) => {
    const follows = [...usesOf(node)].some((use) => later.has(use));
    if (follows) for (const output of node.outputs) later.add(output);
    isLate ||= usesFamily(node) && (follows || distance > FAR);
    return usesFamily(node);
  });
  if (!isLate || !users.every(isWork)) return nodes;
  const place = nodes.indexOf(users[0]);
  const members = [...new Set(family.values())];
  const operands = members.flatMap(inputsOf);
  const [row, column] = sizesOf(root.axes.slice(-2));
  if (
    nodes.slice(start, place).some((node) => operands.some((operand) => overwrittenBy(node).has(operand))) ||
    !assume(graph, isLargeAndShallow(root), row === column)
  ) {
    return nodes;
  }

  const copies = new Map([...family.keys()].map((value) => [value, newValue(value as Value)]));
  const expr = rewriter((part, recur) => {
    const copy = part.kind === "read" ? copies.get(part.source) : undefined;
    return copy && read(copy, part.args.map(recur));
  });
  const copied = members.map((node) => ({
    ...mapNode(node, { expr }),
    outputs: node.outputs.map((output) => copies.get(output) as Value),
  }));
  const rest = nodes.slice(place).map((node) => (users.includes(node as Compute) ? mapNode(node, { expr }) : node));
  return [...nodes.slice(0, place), ...copied, ...rest];
}
