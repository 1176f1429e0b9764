/**
 * Releases each tensor after its last use, so that the next allocation can take its place, and an update can find that
 * it is the only holder. A block holds the tensors that it defines, a loop's body its state as well, and a branch what
 * is last used in it. Parameters are the caller's, but those that the function assigns into are lent to it.
 */
import { type Block, type Definition, type Graph, type Node, type Value, isValue } from "../graph.js";
import { freeIn, inputsOf } from "../uses.js";

export const planMemory = (graph: Graph): Graph => ({ ...graph, body: planBlock(graph.body, lentTo(graph)) });

export const lentTo = ({ parameters, assigned = [] }: Graph): Value[] =>
  assigned.map((place) => parameters[place]).filter(isValue);

/** The tensors that a block must release or pass on, if it is `given` these. */
export function heldBy(block: Block, given: readonly Definition[] = []): Set<Value> {
  return new Set([...given, ...block.nodes.flatMap((node): readonly Definition[] => node.outputs)].filter(isValue));
}

/** For each node, the tensors that the block holds and uses there for the last time. */
export function lastUsesIn(block: Block, given: readonly Definition[]): Value[][] {
  const unused = heldBy(block, given);
  for (const result of block.results.filter(isValue)) unused.delete(result);
  return block.nodes
    .toReversed()
    .map((node) => [...inputsOf(node), ...node.outputs].filter(isValue).filter((value) => unused.delete(value)))
    .reverse();
}

/** Of the tensors that are last used by a branch or a loop, those that it takes over. */
export function consumedBy(node: Node, lastUses: readonly Value[]): Value[] {
  if (node.kind === "if") return lastUses.filter((value) => !node.outputs.includes(value));
  if (node.kind !== "loop") return [];
  const readInEachTurn = freeIn(node.body);
  return lastUses.filter((value) => node.initial.includes(value) && !readInEachTurn.has(value));
}

const release = (inputs: readonly Value[]): Node[] =>
  inputs.length > 0 ? [{ kind: "release", inputs, outputs: [], positions: [] }] : [];

function planBlock(block: Block, given: readonly Definition[]): Block {
  const lastUses = lastUsesIn(block, given);
  const nodes = block.nodes.flatMap((node, at) => {
    const consumed = consumedBy(node, lastUses[at]);
    return [planInside(node, consumed), ...release(lastUses[at].filter((value) => !consumed.includes(value)))];
  });
  const used = freeIn(block);
  return { ...block, nodes: [...release(given.filter(isValue).filter((value) => !used.has(value))), ...nodes] };
}

function planInside(node: Node, consumed: readonly Value[]): Node {
  if (node.kind === "loop") return { ...node, consumed, body: planBlock(node.body, node.state) };
  if (node.kind !== "if") return node;
  const [whenTrue, whenFalse] = node.branches.map((branch) => planBlock(branch, consumed));
  return { ...node, consumed, branches: [whenTrue, whenFalse] };
}
