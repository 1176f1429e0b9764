/** Orders a block's nodes for few messages, and for work to do while they travel. The runtime waits at the first use. */
import { constantOf } from "../expr.js";
import type { Block, Collective, Definition, Node, Pass } from "../graph.js";
import { blockPass } from "../rewrite.js";
import { hasEffect, usesOf } from "../uses.js";
import { bytesIn } from "./plan-splits/choose.js";

const isAllReduce = (node: Node): node is Collective => node.kind === "collective" && node.name === "allReduce";
/** What later nodes must not overtake, as it may be what makes them safe. */
const isBarrier = (node: Node): boolean => hasEffect(node) && !(node.kind === "check" && node.witness);

/**
 * Sorts the nodes into rounds, by how many all-reduces they wait for in turn. A round sends one message, or one for
 * each bucket: after the work that feeds it, and before the rest.
 */
export const mergeCollectives: Pass = (graph) => blockPass((block) => inRounds(block, graph.bucketBytes))(graph);

function inRounds(block: Block, bucketBytes = Infinity): Block {
  if (!block.nodes.some(isAllReduce)) return block;
  const readyIn = new Map<Definition, number>();
  const rounds: Node[][] = [];
  let earliest = 0;
  for (const node of block.nodes) {
    const round = [...usesOf(node)].reduce((latest, use) => Math.max(latest, readyIn.get(use) ?? 0), earliest);
    (rounds[round] ??= []).push(node);
    for (const output of node.outputs) readyIn.set(output, round + (isAllReduce(node) ? 1 : 0));
    if (isBarrier(node)) earliest = round;
  }
  return { ...block, nodes: rounds.flatMap((round) => orderRound(round, bucketBytes)) };
}

/** The first all-reduces that fill a bucket. One that fills it alone goes alone, since it then needs no packing. */
function firstBucket(reductions: readonly Collective[], bucketBytes: number): readonly Collective[] {
  let filled = 0;
  const end = reductions.findIndex(({ inputs: [input] }, at) => {
    const [isFull, bytes] = [filled >= bucketBytes, constantOf(bytesIn(input)) ?? 0];
    filled += bytes;
    return isFull || (at > 0 && bytes >= bucketBytes);
  });
  return end < 0 ? reductions : reductions.slice(0, end);
}

function orderRound(nodes: readonly Node[], bucketBytes: number): readonly Node[] {
  const reductions = firstBucket(nodes.filter(isAllReduce), bucketBytes);
  if (reductions.length === 0) return nodes;
  const merged: Collective = {
    ...reductions[0],
    inputs: reductions.flatMap(({ inputs }) => inputs),
    combiners: reductions.flatMap(({ combiners }) => combiners),
    outputs: reductions.flatMap(({ outputs }) => outputs),
    positions: [...new Set(reductions.flatMap(({ positions }) => positions))],
  };
  const needed = new Set(usesOf(merged));
  const [before, after]: Node[][] = [[], []];
  for (const node of nodes.filter((other) => !reductions.includes(other as Collective)).toReversed()) {
    const comesFirst = isBarrier(node) || node.outputs.some((output: Definition) => needed.has(output));
    if (comesFirst) for (const use of usesOf(node)) needed.add(use);
    (comesFirst ? before : after).push(node);
  }
  return [...before.reverse(), merged, ...orderRound(after.reverse(), bucketBytes)];
}

/** Starts each collective before the kernel ahead of it, unless it needs that kernel. Any earlier would hold more memory. */
export const startCollectivesEarly = blockPass((block: Block): Block => {
  const nodes: Node[] = [];
  for (const node of block.nodes) {
    const last = nodes.at(-1);
    const overtakes =
      node.kind === "collective" && last?.kind === "launch" && !last.outputs.some((output) => usesOf(node).has(output));
    nodes.splice(nodes.length - (overtakes ? 1 : 0), 0, node);
  }
  return { ...block, nodes };
});
