/** Loops that count their turns. */
import { inductionsOf, tripCountOf } from "../../analysis/induction.js";
import { type Expr, ZERO, sizeVariable } from "../../expr.js";
import type { Definition, Loop, Node, Operand } from "../../graph.js";
import { add, less } from "../../ops/index.js";
import { mapNode } from "../../rewrite.js";

/** What each turn adds to a part of the state, if that is always the same. */
export const stepOf = (loop: Loop, carried: Definition): Expr | undefined =>
  inductionsOf(loop).find(({ variable }) => variable === carried)?.step;

/** The same loop with one more number in its state. It starts at 0, and is the last output. */
export function withCounter(loop: Loop, name: string, next: (counter: Expr) => Expr): Loop {
  const counter = sizeVariable(name);
  return {
    ...loop,
    initial: [...loop.initial, ZERO],
    state: [...loop.state, counter],
    body: { ...loop.body, results: [...loop.body.results, next(counter)] },
    outputs: [...loop.outputs, sizeVariable(name)],
  };
}

/** The same nest, in which the loops that are not counted keep count, for `turnsOf`. */
export function countingTurns<N extends Node>(node: N): N;
export function countingTurns(node: Node): Node {
  if (node.kind !== "if" && node.kind !== "loop") return node;
  const nest = mapNode(node, { block: (block) => ({ ...block, nodes: block.nodes.map(countingTurns) }) });
  return nest.kind === "loop" && !tripCountOf(nest) ? withCounter(nest, "turns", (turns) => add(turns, 1)) : nest;
}

export const turnsOf = (loop: Loop): Expr => tripCountOf(loop) ?? (loop.outputs.at(-1) as Expr);

/** The same loop from another state, for just so many turns. */
export function restarted(loop: Loop, initial: readonly Operand[], turns: Expr): Loop {
  const counting = withCounter({ ...loop, initial }, "turn", (turn) => add(turn, 1));
  return { ...counting, condition: less(counting.state.at(-1) as Expr, turns) };
}
