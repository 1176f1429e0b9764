/**
 * Code that runs again in the backward pass is first written with the definitions of the forward pass, and then copied
 * to get its own.
 */
import { variable } from "../../expr.js";
import { type Block, type Check, type Definition, type Node, type Operand, isValue, newValue } from "../../graph.js";
import { Renaming, mapNode } from "../../rewrite.js";
import { boundBy } from "../../uses.js";
import { removeDead } from "../remove-dead.js";
import type { Writer } from "./writer.js";

interface CopyOptions {
  /** What stands in place of definitions from outside the block. */
  readonly given?: Iterable<readonly [Definition, Operand]>;
  /** By default the checks of data go, since they have been made. */
  readonly keeps?: (check: Check) => boolean;
}

export function copyOf(out: Writer, block: Block, options: CopyOptions = {}): Block {
  const { given = [], keeps = ({ witness }) => !witness } = options;
  const copyBlock = ({ nodes, results }: Block, outer: Iterable<readonly [Definition, Operand]>): Block => {
    // A block may define anew what the one around it has, so its names must not leak.
    const replacements = new Map(outer);
    const renaming = new Renaming();
    for (const [defined, by] of replacements) renaming.replace(defined, by);
    const define = (defined: Definition): Definition => {
      const copy = isValue(defined)
        ? newValue({ ...defined, shape: defined.shape.map(renaming.expr), limit: undefined })
        : variable(defined.name, defined.type, defined);
      renaming.replace(defined, copy);
      replacements.set(defined, copy);
      return copy;
    };
    const copyNode = (node: Node): Node[] => {
      if (node.kind === "check" && !keeps(node)) return [];
      if (node.kind === "effect") {
        out.positions = node.positions;
        out.refuse("a branch or a loop that draws random numbers", "Draw them before it.");
      }
      const state = boundBy(node).map(define);
      const map = {
        expr: renaming.expr,
        input: renaming.value,
        block: (inner: Block) => copyBlock(inner, replacements),
      };
      const copy = mapNode(node, map);
      return [{ ...copy, ...(node.kind === "loop" && { state }), outputs: node.outputs.map(define) } as Node];
    };
    return { nodes: nodes.flatMap(copyNode), results: results.map(renaming.operand) };
  };
  return copyBlock(block, given);
}

export const pruned = (body: Block): Block => removeDead({ name: "", parameters: [], body }).body;
