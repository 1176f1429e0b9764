/**
 * Turns a loop into index expressions, where its turns are independent or only accumulate: its counter becomes an axis
 * of scatters, or the reduced axis of folds. Such a loop is then fused, split, vectorised and tiled like any other node.
 */
import { Facts } from "../../analysis/facts.js";
import { conditionsAfter, conditionsInside, inductionsOf, turnsOf } from "../../analysis/induction.js";
import {
  type Block,
  type Graph,
  type Loop,
  type Node,
  type Pass,
  isIndependentLoop,
  isValue,
  isWork,
  sizesOf,
} from "../../graph.js";
import { less } from "../../ops/index.js";
import { productOf } from "../../polynomial.js";
import { Renaming } from "../../rewrite.js";
import { kernelParts } from "../../traverse.js";
import { allNodes, blocksOf, expressionsOf } from "../../uses.js";
import { inlineProducers } from "../inline-producers.js";
import { removeDead } from "../remove-dead.js";
import { simplify } from "../simplify.js";
import { MustStayLoop } from "./all-turns.js";
import { cutsRoundOneTurn } from "./peel.js";
import { type LoopTraits, isPortable } from "./portable.js";
import { Raising } from "./raising.js";

export function raiseLoops(traits: LoopTraits): Pass {
  const visit = (block: Block, outer: Facts): Block => {
    const renaming = new Renaming();
    let facts = outer;
    const nodes = block.nodes.flatMap((given): readonly Node[] => {
      const node = renaming.node(given);
      if (isIndependentLoop(node)) return [node];
      facts = facts.assuming(...conditionsAfter(node));
      const inside = conditionsInside(node, facts);
      const [first, second] = blocksOf(node).map((inner, side) => visit(inner, facts.assuming(...inside[side])));
      if (node.kind === "if") return [{ ...node, branches: [first, second] }];
      if (node.kind !== "loop") return [node];
      const loop = { ...node, body: first };
      const raised = mayBeRaised(loop, traits) && (raise(loop, facts, traits) ?? raiseInParts(loop, facts, traits));
      if (!raised) return [loop];
      given.outputs.forEach((output, at) => renaming.replace(output, raised.results[at]));
      return raised.nodes;
    });
    return { nodes, results: block.results.map(renaming.operand) };
  };
  return (graph) => ({ ...graph, body: visit(graph.body, Facts.none) });
}

const RAISABLE: readonly Node["kind"][] = ["compute", "scatter", "readBack", "reshape", "if", "loop"];

function mayBeRaised(loop: Loop, { isNarrow }: LoopTraits): boolean {
  const nodes = allNodes(loop.body);
  // A check on data takes a pass of its own, which only a long body repays.
  const iterates = nodes.some(
    (node) => node.kind === "loop" || kernelParts(expressionsOf(node)).some(({ kind }) => kind === "iterate"),
  );
  const isRaisable = ({ kind }: Node): boolean => RAISABLE.includes(kind) || (kind === "check" && iterates);
  return !nodes.some(isIndependentLoop) && nodes.some(isWork) && nodes.every(isRaisable) && isPortable(loop, isNarrow);
}

/** A block whose results are the loop's outputs. It is fused at once, since an outer loop may be raised in turn. */
function raise(loop: Loop, facts: Facts, traits: LoopTraits): Block | undefined {
  const turns = turnsOf(loop);
  if (!turns) return undefined;
  try {
    const written: Graph = { name: "", parameters: [], body: new Raising(loop, turns, facts, traits).write() };
    const passes = [removeDead, simplify, inlineProducers, simplify, removeDead];
    const { body } = passes.reduce((graph, pass) => pass(graph), written);
    return storesLittle(body) ? body : undefined;
  } catch (error) {
    if (error instanceof MustStayLoop) return undefined;
    throw error;
  }
}

const MAX_NODES_OF_PART = 12;

function raiseInParts(loop: Loop, facts: Facts, traits: LoopTraits): Block | undefined {
  // The body will stand three times, so it must be a short one, on scalars.
  const nodes = allNodes(loop.body);
  const isOnScalars = (node: Node): boolean => node.kind !== "loop" && (!isWork(node) || node.axes.length === 0);
  const isShort = nodes.length <= MAX_NODES_OF_PART && nodes.every(isOnScalars);
  const cuts = isShort ? cutsRoundOneTurn(loop, facts) : undefined;
  if (!cuts) return undefined;
  const [{ variable: counter }] = inductionsOf(loop);
  let sofar: Block = { nodes: [], results: loop.initial };
  for (const [at, end] of cuts.slice(1).entries()) {
    const initial = sofar.results.with(loop.state.indexOf(counter), cuts[at]);
    const part = raise({ ...loop, initial, condition: less(counter, end) }, facts, traits);
    if (!part) return undefined;
    sofar = { nodes: [...sofar.nodes, ...part.nodes], results: part.results };
  }
  return sofar;
}

/** Whether no temporary has grown by an axis to be larger than what is written anyway. */
function storesLittle(block: Block): boolean {
  const nodes = allNodes(block);
  const written = nodes.flatMap((node) => (node.kind === "scatter" ? [productOf(sizesOf(node.axes))] : []));
  const kept = block.results.filter(isValue).map(({ shape }) => productOf(shape));
  return nodes.every(
    (node) =>
      node.kind !== "compute" || node.axes.length <= 1 || [...written, ...kept].includes(productOf(sizesOf(node.axes))),
  );
}
