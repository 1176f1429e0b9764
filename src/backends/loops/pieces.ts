/** Cuts a loop into an outer one and an inner one of so many turns, each short enough for a GPU's watchdog. */
import { turnsOf } from "../../ir/analysis/induction.js";
import { type Expr, ZERO, hostVariable, sizeVariable } from "../../ir/expr.js";
import { type Definition, type Loop, isValue, newValue } from "../../ir/graph.js";
import { add, and, less, minimum } from "../../ir/ops/index.js";
import { substitution } from "../../ir/traverse.js";

/** A new definition of the same type. */
export const another = (defined: Definition): Definition =>
  isValue(defined) ? newValue(defined) : hostVariable(defined.name, defined.type);

export function inPieces(loop: Loop, turnsInPiece: Expr): { outer: Loop; piece: Loop } {
  const state = loop.state.map(another);
  const outputs = loop.outputs.map(another);
  const taken = sizeVariable("taken");
  const left = turnsOf({ ...loop, initial: state });
  const piece: Loop = {
    ...loop,
    initial: [...state, ZERO],
    state: [...loop.state, taken],
    condition: left ? less(taken, minimum(left, turnsInPiece)) : and(loop.condition, less(taken, turnsInPiece)),
    body: { ...loop.body, results: [...loop.body.results, add(taken, 1)] },
    outputs: [...outputs, sizeVariable("taken")],
  };
  const scalars = loop.state.flatMap((carried, at) =>
    isValue(carried) ? [] : [[carried, state[at] as Expr] as const],
  );
  const condition = substitution(scalars)(loop.condition);
  return { outer: { ...loop, state, condition, body: { nodes: [piece], results: outputs } }, piece };
}
