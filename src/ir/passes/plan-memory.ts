/**
 * Releases each tensor after its last use, so that the next allocation can take its place.
 * A block holds the tensors that it defines and a loop's body its state as well. Parameters are the caller's.
 */
import { type Block, type Definition, type Graph, type Node, type Value, isValue } from "../graph.js";
import { mapNode } from "../rewrite.js";
import { inputsOf } from "../uses.js";

export const planMemory = (graph: Graph): Graph => ({ ...graph, body: planBlock(graph.body, []) });

/** The tensors that a block must release or pass on. */
export function heldBy(block: Block, state: readonly Definition[]): Set<Value> {
  return new Set([...state, ...block.nodes.flatMap((node): readonly Definition[] => node.outputs)].filter(isValue));
}

function planBlock(block: Block, state: readonly Definition[]): Block {
  const unreleased = heldBy(block, state);
  for (const result of block.results.filter(isValue)) unreleased.delete(result);
  const release = (candidates: readonly Definition[]): Node[] => {
    const inputs = candidates.filter(isValue).filter((value) => unreleased.delete(value));
    return inputs.length > 0 ? [{ kind: "release", inputs, outputs: [], positions: [] }] : [];
  };
  const reversed = block.nodes
    .toReversed()
    .flatMap((node) => [
      ...release([...inputsOf(node), ...node.outputs]),
      mapNode(node, { block: (inner) => planBlock(inner, node.kind === "loop" ? node.state : []) }),
    ]);
  return { ...block, nodes: [...release(state), ...reversed.reverse()] };
}
