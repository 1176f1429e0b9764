/**
 * Finds what differs from rank to rank without being a split tensor: all that follows from a rank's own part, as in
 * `perShard`. Work on such values is never shared out, and each rank may take its own way through it.
 */
import type { Expr } from "../../expr.js";
import { type Block, type Definition, type Node, type Operand, isValue } from "../../graph.js";
import { RANK } from "../../ops/index.js";
import { subexpressions } from "../../traverse.js";
import { allNodes, definitionsIn, operandsOf } from "../../uses.js";

export class Locals {
  readonly #found = new Set<Definition>();

  constructor(body: Block) {
    let known: number;
    do {
      known = this.#found.size;
      allNodes(body).forEach((node) => this.#visit(node));
    } while (this.#found.size > known);
  }

  isAmong(operands: readonly Operand[]): boolean {
    const exprs = operands.filter((operand): operand is Expr => !isValue(operand));
    return subexpressions(exprs).includes(RANK) || [...definitionsIn(operands)].some((use) => this.#found.has(use));
  }

  /** Whether each rank runs the node on its own. */
  runsAlone(node: Node): boolean {
    if (node.kind === "collective" || (node.kind === "reshape" && node.crossing)) return false;
    if (node.kind !== "loop") return this.isAmong(operandsOf(node));
    return this.isAmong(node.isIndependent ? [node, ...allNodes(node.body)].flatMap(operandsOf) : [node.condition]);
  }

  #visit(node: Node): void {
    const add = (definitions: readonly Definition[]): void => definitions.forEach((found) => this.#found.add(found));
    const makesLocals =
      (node.kind === "reshape" && node.crossing === "part") ||
      (node.kind === "collective" && node.name !== "rebalance");
    if (makesLocals || this.runsAlone(node)) return add(node.outputs);
    if (node.kind === "if") {
      add(node.outputs.filter((_, at) => this.isAmong(node.branches.map(({ results }) => results[at]))));
    } else if (node.kind === "loop") {
      const isLocal = (_: Definition, at: number): boolean => this.isAmong([node.initial[at], node.body.results[at]]);
      add([...node.state.filter(isLocal), ...node.outputs.filter(isLocal)]);
    }
  }
}
