/**
 * Merges compute nodes that run over the same axes: a reduction with the elementwise work on its result, reductions
 * over the same data, and elementwise nodes that share an operand.
 */
import { isProductShaped } from "../analysis/reuse.js";
import { isAligned, overwrittenBy } from "../analysis/updates.js";
import { type Block, type Compute, type Node, indicesOf, sizesOf } from "../graph.js";
import { blockPass, mapNode } from "../rewrite.js";
import { costOf, readsIn, rewriter } from "../traverse.js";
import { expressionsOf, inputsOf, usesOf } from "../uses.js";
import { sameSizes } from "./simplify.js";

/** How far back a partner is looked for. */
const WINDOW = 24;
const MAX_MERGED_COST = 400;
const MAX_OUTPUTS = 8;
/** Each fold needs registers of its own. */
const MAX_FOLDS = 4;

export const mergeNeighbors = blockPass((block: Block): Block => {
  const nodes: Node[] = [];
  for (const given of block.nodes) {
    let node = given;
    // An earlier node moves down to this one, so nothing in between may need it, or update what it reads.
    for (let at = nodes.length - 1; node.kind === "compute" && at >= Math.max(0, nodes.length - WINDOW); at--) {
      const earlier = nodes[at];
      if (earlier.kind !== "compute" || !canMerge(earlier, node)) continue;
      if (nodes.slice(at + 1).some((between) => holdsBack(between, earlier))) continue;
      node = merge(earlier, node);
      nodes.splice(at, 1);
    }
    nodes.push(node);
  }
  return { ...block, nodes };
});

const holdsBack = (later: Node, earlier: Compute): boolean =>
  earlier.outputs.some((output) => usesOf(later).has(output)) ||
  inputsOf(earlier).some((input) => overwrittenBy(later).has(input));

function canMerge(first: Compute, second: Compute): boolean {
  if (!sameSizes(sizesOf(first.axes), sizesOf(second.axes))) return false;
  if (first.outputs.length + second.outputs.length > MAX_OUTPUTS) return false;
  const isFirsts = ({ source }: { source: unknown }): boolean => first.outputs.some((output) => output === source);
  const forwarded = readsIn(second.results).filter(isFirsts);
  if (!forwarded.every((found) => isAligned(found.source, found.args, second.axes))) return false;
  if (readsIn([...sizesOf(second.reduced), ...second.folds.map((fold) => fold.term)]).some(isFirsts)) return false;
  if (costOf([...expressionsOf(first), ...expressionsOf(second)]) > MAX_MERGED_COST) return false;

  const sharesInput = inputsOf(first).some((input) => input.shape.length > 0 && usesOf(second).has(input));
  if (first.folds.length === 0 && second.folds.length === 0) return forwarded.length > 0 || sharesInput;
  if (first.folds.length === 0 || second.folds.length === 0) return forwarded.length > 0;
  return (
    sharesInput &&
    first.folds.length + second.folds.length <= MAX_FOLDS &&
    sameSizes(sizesOf(first.reduced), sizesOf(second.reduced)) &&
    !isProductShaped(first) &&
    !isProductShaped(second)
  );
}

function merge(first: Compute, second: Compute): Compute {
  const indices = indicesOf([...first.axes, ...first.reduced]);
  const renamed = new Map(indicesOf([...second.axes, ...second.reduced]).map((index, at) => [index, indices[at]]));
  const { reduced, folds, results } = mapNode(second, {
    expr: rewriter((expr) => {
      if (expr.kind === "variable") return renamed.get(expr);
      return expr.kind === "read" ? first.results[first.outputs.indexOf(expr.source)] : undefined;
    }),
  });
  return {
    ...first,
    reduced: first.folds.length > 0 ? first.reduced : reduced,
    folds: [...first.folds, ...folds],
    results: [...first.results, ...results],
    outputs: [...first.outputs, ...second.outputs],
    positions: [...new Set([...second.positions, ...first.positions])],
  };
}
