/**
 * Derivatives in reverse mode. The pass maps nodes to nodes of the same few kinds, so its result is simplified, split,
 * fused and differentiated again like any other code.
 */
import { isInexact } from "../../dtype.js";
import type { SourcePosition } from "../../error.js";
import { constant, read } from "../../expr.js";
import { type Block, type Definition, type Node, type Value, isValue, isWork } from "../../graph.js";
import { add } from "../../ops/index.js";
import type { Rewrite } from "../../traverse.js";
import { allNodes, expressionsOf, freeIn, inputsOf, usesOf } from "../../uses.js";
import { Locals } from "../plan-splits/locals.js";
import { type Reverse, type Seeds, byBranched, byLooped, countingTurns } from "./control.js";
import { pullBack, varyingIn } from "./scalar.js";
import { byCollected, byReshaped, joinsRanks, sumOverRanks } from "./shards.js";
import { transposeRead } from "./transpose.js";
import { seedsOf } from "./work.js";
import { Writer } from "./writer.js";

/**
 * The nodes, and after them those that give the derivatives of the sum of `output` by `inputs`.
 * `resolve` gives sizes that are known to be equal one spelling.
 */
export function differentiate(
  nodes: readonly Node[],
  output: Value,
  inputs: readonly Value[],
  { resolve, positions }: { resolve: Rewrite; positions: readonly SourcePosition[] },
): { nodes: readonly Node[]; gradients: Value[] } {
  const out = new Writer(resolve, positions);
  const ones = (): Seeds => [out.map(output, () => constant(1, output.dtype))];
  return { gradients: sweep(out, { nodes, results: [output] }, ones, inputs), nodes: out.nodes };
}

const reverse: Reverse = (out, block, seeds, inputs) => sweep(out, block, () => seeds, inputs);

type Gain = readonly [input: Value, gain: Value];

function sweep(out: Writer, block: Block, seeds: () => Seeds, inputs: readonly Value[]): Value[] {
  const nodes = block.nodes.map((node) => (node.kind === "loop" ? countingTurns(node) : node));
  for (const node of nodes) out.nodes.push(node);
  const active = dependents(nodes, inputs);
  // In a block that is itself one rank's own work, what the ranks share is not combined.
  const locals = allNodes(block).some(joinsRanks) ? new Locals(block) : undefined;

  const gains = new Map<Definition, Value[]>();
  const gain = (input: Value, more: Value): void =>
    void gains.set(input, [...(gains.get(input) ?? []), out.respell(more, input)]);
  const adjointOf = (defined: Definition): Value | undefined => {
    const parts = active.has(defined) ? (gains.get(defined) ?? []) : [];
    if (parts.length <= 1) return parts.at(0);
    return out.map(defined as Value, (at) => parts.map((part) => read(part, at)).reduce((a, b) => add(a, b)));
  };

  seeds().forEach((seed, at) => seed && gain(block.results[at] as Value, seed));
  for (const node of nodes.toReversed()) {
    if (node.positions.length > 0) out.positions = node.positions;
    const adjoints = node.outputs.map(adjointOf);
    if (!adjoints.some(Boolean)) continue;
    const isOwnWork = locals && (joinsRanks(node) || locals.runsAlone(node));
    for (const [input, more] of gainsThrough(out, node, adjoints, active)) {
      gain(input, isOwnWork && !locals.isAmong([input]) ? sumOverRanks(out, more, input) : more);
    }
  }
  return inputs.map((input) => adjointOf(input) ?? out.zerosLike(input));
}

/** The inputs, and what varies with them. Integers count, as they may hold the bits of floats. */
function dependents(nodes: readonly Node[], inputs: readonly Value[]): Set<Definition> {
  const active = new Set<Definition>(inputs);
  for (const node of nodes) {
    const roots = isWork(node) ? expressionsOf(node) : [];
    const varying = varyingIn(roots, active);
    const varies = isWork(node)
      ? roots.some((root) => varying.has(root))
      : [...usesOf(node)].some((use) => active.has(use));
    if (!varies) continue;
    for (const output of node.outputs) if (isValue(output) || isInexact(output.type)) active.add(output);
  }
  return active;
}

function gainsThrough(out: Writer, node: Node, adjoints: Seeds, active: ReadonlySet<Definition>): Gain[] {
  const adjoint = adjoints.find(Boolean) as Value;
  const hasAdjoint = (value: Value): boolean => active.has(value) && isInexact(value.dtype);
  const pair = (inputs: readonly Value[], found: readonly Value[]): Gain[] =>
    inputs.map((input, at) => [input, found[at]]);
  if (isWork(node)) {
    return seedsOf(out, node, adjoint).flatMap((seed) =>
      pullBack(out, active, seed.term, seed.adjoint, seed.stored).map((share): Gain => [
        share.read.source,
        transposeRead(out, seed.domain, share),
      ]),
    );
  }
  switch (node.kind) {
    case "reshape":
      return [[node.input, byReshaped(out, node, adjoint)]];
    case "collective":
      return [[node.inputs[0], byCollected(out, node, adjoint)]];
    case "routine":
      return out.refuse("through the making of a sparse matrix");
    case "if": {
      const inputs = inputsOf(node).filter(hasAdjoint);
      return pair(inputs, byBranched(out, node, adjoints, inputs, reverse));
    }
    case "loop": {
      const carried = node.outputs.flatMap((output, at) => (isValue(output) && hasAdjoint(output) ? [at] : []));
      const free = [...freeIn(node.body)].filter(isValue).filter(hasAdjoint);
      const found = byLooped(out, node, adjoints, { carried, free }, reverse);
      return pair([...carried.map((at) => node.initial[at] as Value), ...free], found);
    }
    default:
      throw new Error(`internal error: a ${node.kind} node has a derivative`);
  }
}
