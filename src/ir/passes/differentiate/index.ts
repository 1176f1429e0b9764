/**
 * Derivatives in reverse mode. The pass maps nodes to nodes of the same few kinds, so its result is simplified, split,
 * fused and differentiated again like any other code.
 */
import type { SourcePosition } from "../../error.js";
import { constant } from "../../expr.js";
import type { Node, Value } from "../../graph.js";
import type { Rewrite } from "../../traverse.js";
import { allNodes } from "../../uses.js";
import { Locals } from "../plan-splits/locals.js";
import { activeIn } from "./activity.js";
import { Cotangents } from "./cotangents.js";
import { joinsRanks } from "./shards.js";
import { ReverseSweep } from "./sweep.js";
import { Writer } from "./writer.js";

interface Context {
  /** Gives sizes that are known to be equal one spelling. */
  readonly resolve: Rewrite;
  readonly positions: readonly SourcePosition[];
  /** The memory that the tapes of one loop may take. */
  readonly tapeBytes: number;
}

/** The nodes, and after them those that give the derivatives of the sum of `output` by `inputs`. */
export function differentiate(
  nodes: readonly Node[],
  output: Value,
  inputs: readonly Value[],
  { resolve, positions, tapeBytes }: Context,
): { nodes: readonly Node[]; gradients: Value[] } {
  const block = { nodes, results: [output] };
  // In a block that is itself one rank's own work, what the ranks share is not combined.
  const locals = allNodes(block).some(joinsRanks) ? new Locals(block) : undefined;
  const out = new Writer(resolve, positions).inner(block);
  const cotangents = new Cotangents(out);
  cotangents.add(
    output,
    out.map(output, () => constant(1, output.dtype)),
  );
  const forward = new ReverseSweep(activeIn(block, inputs), tapeBytes, locals).reverse(out, nodes, cotangents);
  const gradients = inputs.map((input) => cotangents.takeOrZeros(input));
  return { nodes: [...forward, ...out.nodes], gradients };
}
