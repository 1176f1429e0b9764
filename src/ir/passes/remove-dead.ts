/** Drops the nodes, outputs and loop state on which no result depends. */
import type { Block, Compute, Definition, Graph, Loop, Node } from "../graph.js";
import { dependsOn } from "../traverse.js";
import { definitionsIn, freeIn, hasEffect, usesOf } from "../uses.js";

export const removeDead = (graph: Graph): Graph => ({ ...graph, body: pruneBlock(graph.body) });

const keep = <T>(items: readonly T[], wanted: readonly boolean[]): T[] => items.filter((_, at) => wanted[at]);
const pruneTo = (block: Block, wanted: readonly boolean[]): Block =>
  pruneBlock({ ...block, results: keep(block.results, wanted) });

function pruneBlock(block: Block): Block {
  const live = definitionsIn(block.results);
  const nodes: Node[] = [];
  for (const node of block.nodes.toReversed()) {
    const wanted = node.outputs.map((output: Definition) => live.has(output));
    // A hint has no effect, so it goes only with the loop that it is in.
    if (!wanted.includes(true) && !hasEffect(node) && node.kind !== "prefetch") continue;
    const pruned = pruneNode(node, wanted);
    for (const use of usesOf(pruned)) live.add(use);
    nodes.push(pruned);
  }
  return { nodes: nodes.reverse(), results: block.results };
}

function pruneNode(node: Node, wanted: readonly boolean[]): Node {
  switch (node.kind) {
    case "compute":
      return wanted.includes(false) ? pruneCompute(node, wanted) : node;
    case "if": {
      const [whenTrue, whenFalse] = node.branches.map((branch) => pruneTo(branch, wanted));
      return { ...node, branches: [whenTrue, whenFalse], outputs: keep(node.outputs, wanted) };
    }
    case "loop":
      return pruneLoop(node, wanted);
    default:
      return node;
  }
}

function pruneCompute(node: Compute, wanted: readonly boolean[]): Compute {
  const results = keep(node.results, wanted);
  const folds = node.folds.filter((fold) => results.some((result) => dependsOn(result, fold.total)));
  return {
    ...node,
    results,
    folds,
    reduced: folds.length > 0 ? node.reduced : [],
    outputs: keep(node.outputs, wanted),
  };
}

function pruneLoop(loop: Loop, wanted: readonly boolean[]): Loop {
  const tested = definitionsIn([loop.condition]);
  let needed = loop.state.map((carried, at) => wanted[at] || tested.has(carried));
  for (;;) {
    const body = pruneTo(loop.body, needed);
    const free = freeIn(body);
    const grown = loop.state.map((carried, at) => needed[at] || free.has(carried));
    if (grown.every((isNeeded, at) => isNeeded === needed[at])) {
      return {
        ...loop,
        body,
        initial: keep(loop.initial, needed),
        state: keep(loop.state, needed),
        outputs: keep(loop.outputs, needed),
      };
    }
    needed = grown;
  }
}
