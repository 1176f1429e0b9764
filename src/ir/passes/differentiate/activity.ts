/** Activity analysis: which tensors and host numbers lie on a path from the inputs to the output. */
import type { Expr } from "../../expr.js";
import { type Block, type Definition, type Node, type Operand, isValue } from "../../graph.js";
import { allNodes, usesOf } from "../../uses.js";
import { isFlat } from "./scalar.js";

/** A definition, and what it changes with. */
type Flow = readonly [to: Definition, from: Iterable<Definition>];

/** Integers count, as they may hold the bits of floats. */
export function activeIn(block: Block, inputs: readonly Definition[]): Set<Definition> {
  const forwards = new Map<Definition, Definition[]>();
  const backwards = new Map<Definition, Definition[]>();
  for (const [to, sources] of allNodes(block).flatMap(flowsOf)) {
    for (const from of sources) {
      link(forwards, from, to);
      link(backwards, to, from);
    }
  }
  const useful = reach(backwards, sourcesOf(block.results));
  return new Set([...reach(forwards, inputs)].filter((varied) => useful.has(varied)));
}

function link(edges: Map<Definition, Definition[]>, from: Definition, to: Definition): void {
  if (!edges.get(from)?.push(to)) edges.set(from, [to]);
}

function reach(edges: ReadonlyMap<Definition, readonly Definition[]>, starts: Iterable<Definition>): Set<Definition> {
  const reached = new Set(starts);
  for (const defined of reached) for (const next of edges.get(defined) ?? []) reached.add(next);
  return reached;
}

function flowsOf(node: Node): Flow[] {
  const toOutputs = (from: Iterable<Definition>): Flow[] => node.outputs.map((output: Definition) => [output, from]);
  switch (node.kind) {
    case "compute":
      return toOutputs(sourcesOf([...node.folds.map(({ term }) => term), ...node.results]));
    case "scan":
      return toOutputs(sourcesOf([node.term]));
    case "scatter":
      return toOutputs(sourcesOf([node.initial, node.term]));
    case "reshape":
    case "readBack":
      return toOutputs([node.input]);
    case "if":
      return node.outputs.map((output, at) => [output, sourcesOf(node.branches.map(({ results }) => results[at]))]);
    case "loop":
      return node.state.flatMap((carried, at): Flow[] => [
        [carried, sourcesOf([node.initial[at], node.body.results[at]])],
        [node.outputs[at], [carried]],
      ]);
    default:
      return toOutputs(usesOf(node));
  }
}

/** What these operands change with. Sizes and subscripts do not count. */
function sourcesOf(operands: readonly Operand[]): Definition[] {
  const sources: Definition[] = operands.filter(isValue);
  const parts = new Set(operands.filter((operand): operand is Expr => !isValue(operand)));
  for (const part of parts) {
    if (part.kind === "read") sources.push(part.source);
    else if (part.kind === "variable") sources.push(part);
    else if (!isFlat(part)) for (const arg of part.args) parts.add(arg);
  }
  return sources;
}
