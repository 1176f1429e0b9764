/** What nodes and blocks define and use. */
import type { Expr } from "./expr.js";
import {
  type Block,
  type Definition,
  type Graph,
  type Node,
  type Operand,
  type Value,
  isIndependentLoop,
  isValue,
  sizesOf,
} from "./graph.js";
import { readsIn, variablesIn } from "./traverse.js";

export function blocksOf(node: Node): readonly Block[] {
  return node.kind === "if" ? node.branches : node.kind === "loop" ? [node.body] : [];
}

/** The tensors and expressions that stand in the node itself, outside any block of its own. */
export function operandsOf(node: Node): readonly Operand[] {
  switch (node.kind) {
    case "compute":
      return [...sizesOf([...node.axes, ...node.reduced]), ...node.folds.map((fold) => fold.term), ...node.results];
    case "scan":
      return [...sizesOf(node.axes), node.term];
    case "scatter":
      return [...sizesOf([...node.targetAxes, ...node.axes]), node.initial, ...node.subscripts, node.guard, node.term];
    case "reshape":
      return [node.input, ...node.outputs[0].shape];
    case "readBack":
      return [node.input];
    case "check":
      return [
        node.condition,
        ...node.message.filter((part) => typeof part !== "string"),
        ...(node.witness ? [node.witness.input] : []),
      ];
    case "effect":
      return node.args;
    case "prefetch":
      return [node.element];
    case "if":
      return [node.condition];
    case "loop":
      return [...node.initial, node.condition];
    case "collective":
      return [...node.inputs, ...node.scalars];
    case "launch":
      return [...node.bases, ...node.inputs, ...node.scalars, ...node.outputs.flatMap((output) => output.shape)];
    case "release":
      return node.inputs;
  }
}

export const expressionsOf = (node: Node): Expr[] => operandsOf(node).filter((use): use is Expr => !isValue(use));

/** The tensors and host variables that these operands need, those in the tensors' shapes included. */
export function definitionsIn(operands: readonly Operand[]): Set<Definition> {
  const expressions = operands.filter((operand): operand is Expr => !isValue(operand));
  const tensors = [...operands.filter(isValue), ...readsIn(expressions).map((read) => read.source)];
  const found = new Set<Definition>(tensors);
  for (const sizes of [expressions, ...tensors.map((tensor) => tensor.shape)]) {
    for (const size of sizes) for (const used of variablesIn(size)) if (used.onHost) found.add(used);
  }
  return found;
}

/** What a node binds for use within itself. */
export function boundBy(node: Node): readonly Definition[] {
  if (node.kind === "loop") return node.state;
  return node.kind === "check" && node.witness ? [node.witness.element] : [];
}

const knownUses = new WeakMap<Node, ReadonlySet<Definition>>();

/** Everything from outside the node that it needs. */
export function usesOf(node: Node): ReadonlySet<Definition> {
  const known = knownUses.get(node);
  if (known) return known;
  const uses = definitionsIn(operandsOf(node));
  for (const block of blocksOf(node)) for (const use of freeIn(block)) uses.add(use);
  for (const bound of boundBy(node)) uses.delete(bound);
  knownUses.set(node, uses);
  return uses;
}

export const inputsOf = (node: Node): Value[] => [...usesOf(node)].filter(isValue);

export function freeIn(block: Block): Set<Definition> {
  const free = definitionsIn(block.results);
  for (const node of block.nodes.toReversed()) {
    for (const use of usesOf(node)) free.add(use);
    for (const output of node.outputs) free.delete(output);
  }
  return free;
}

/** For each definition, the nodes of this block that use it. The block itself stands for its results. */
export function usersIn(block: Block): Map<Definition, (Node | Block)[]> {
  const users = new Map<Definition, (Node | Block)[]>();
  const note = (user: Node | Block, uses: Iterable<Definition>): void => {
    for (const use of uses) if (!users.get(use)?.push(user)) users.set(use, [user]);
  };
  for (const node of block.nodes) note(node, usesOf(node));
  note(block, definitionsIn(block.results));
  return users;
}

/** The parameters, and the sizes that they bind. */
export const entryDefinitions = (graph: Graph): Set<Definition> =>
  definitionsIn(graph.parameters.flatMap((given) => [given, ...((isValue(given) && given.wholeShape) || [])]));

/** Whether the node matters even when nothing uses its outputs. */
export function hasEffect(node: Node): boolean {
  return node.kind === "check" || node.kind === "effect" || blocksOf(node).some((block) => block.nodes.some(hasEffect));
}

/** Every node, those of inner blocks included. */
export function allNodes(block: Block): Node[] {
  return block.nodes.flatMap((node) => [node, ...blocksOf(node).flatMap(allNodes)]);
}

/** The same, but for independent loops and what is in them. */
export function ordinaryNodes(block: Block): Node[] {
  return block.nodes.flatMap((node) =>
    isIndependentLoop(node) ? [] : [node, ...blocksOf(node).flatMap(ordinaryNodes)],
  );
}
