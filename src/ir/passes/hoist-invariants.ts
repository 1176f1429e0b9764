/** Moves work that is the same in every turn out of loops. It still runs only if the loop is entered. */
import { type Expr, TRUE, hostVariable } from "../expr.js";
import {
  type Block,
  type Definition,
  type Graph,
  type Loop,
  type Node,
  isIndependentLoop,
  isValue,
  isWork,
  newValue,
} from "../graph.js";
import { mapNode } from "../rewrite.js";
import { substitution } from "../traverse.js";
import { blocksOf, hasEffect, usesOf } from "../uses.js";

export const hoistInvariants = (graph: Graph): Graph => ({ ...graph, body: hoistIn(graph.body) });

function hoistIn(block: Block): Block {
  const nodes = block.nodes.flatMap((given) => {
    if (blocksOf(given).length === 0 || isIndependentLoop(given)) return [given];
    const node = mapNode(given, { block: hoistIn });
    return node.kind === "loop" && !node.mayFailAlone ? hoistFrom(node) : [node];
  });
  return { ...block, nodes };
}

export function hoistFrom(loop: Loop): Node[] {
  const varying = new Set<Definition>(loop.state);
  const hoisted: Node[] = [];
  const remaining: Node[] = [];
  // A node may be safe only because of a check before it, and must not overtake one that stays.
  let isGuarded = false;
  for (const node of loop.body.nodes) {
    const mayMove = node.kind === "check" || !hasEffect(node);
    if (mayMove && !isGuarded && ![...usesOf(node)].some((use) => varying.has(use))) {
      hoisted.push(node);
      continue;
    }
    remaining.push(node);
    for (const output of node.outputs) varying.add(output);
    isGuarded ||= hasEffect(node) && node.kind !== "effect" && !(node.kind === "check" && node.witness);
  }
  if (!hoisted.some((node) => isWork(node) || ["loop", "collective", "launch"].includes(node.kind))) return [loop];

  const body = { ...loop.body, nodes: remaining };
  const scalars = loop.state.flatMap((carried, at) =>
    isValue(carried) ? [] : [[carried, loop.initial[at] as Expr] as const],
  );
  const isEntered = substitution(scalars)(loop.condition);
  if (isEntered === TRUE) return [...hoisted, { ...loop, body }];
  const outputs = loop.outputs.map((output) =>
    isValue(output) ? newValue(output) : hostVariable(output.name, output.type),
  );
  const entered: Block = { nodes: [...hoisted, { ...loop, body, outputs }], results: outputs };
  const skipped: Block = { nodes: [], results: loop.initial };
  return [
    {
      kind: "if",
      condition: isEntered,
      branches: [entered, skipped],
      outputs: loop.outputs,
      positions: loop.positions,
    },
  ];
}
