/** The two ways to take an inner loop for all turns of an outer one at once. */
import { inductionsOf } from "../../analysis/induction.js";
import { isComplex } from "../../dtype.js";
import { type Expr, ONE, type Variable, constant, iterateOver, read, variable } from "../../expr.js";
import { type Definition, type Loop, type Operand, type Value, isValue, newValue } from "../../graph.js";
import { when } from "../../ops/index.js";
import { isOp } from "../../scalar-op.js";
import { dependsOn, readsIn, strideOf, substitution } from "../../traverse.js";
import { allNodes } from "../../uses.js";
import { type AllTurns, ensure, isScalar } from "./all-turns.js";

/** Each result of an expression that iterates takes all its turns again. */
const MAX_RESULTS = 2;

/** A loop on scalars alone becomes an expression, in which each outer turn goes on for as long as it needs. */
export function iterateInEachTurn(turns: AllTurns, loop: Loop, used: ReadonlySet<Definition>): void {
  const outputs = loop.outputs.filter((output) => used.has(output));
  const initial = loop.initial.map((operand) => turns.operand(operand));
  ensure(outputs.length <= MAX_RESULTS && !initial.some(({ type }) => isComplex(type)));
  const state = loop.state.map(({ name }, at) => variable(name || "state", initial[at].type));
  loop.state.forEach((carried, at) => turns.set(carried, state[at]));
  const condition = turns.expr(loop.condition);
  turns.iterating(() => turns.block(loop.body));
  const next = loop.body.results.map((result) => turns.operand(result));

  const isEntered = substitution(state.map((carried, at) => [carried, initial[at]]))(condition);
  const { operands, placeholders, without } = operandsIn(next, state);
  ensure(readsIn([...without, condition]).length === 0);
  const loaded = operands.map((operand) => when(isEntered, operand, constant(0, operand.type)));
  const iteration = { initial: [...initial, ...loaded], next: [...without, ...placeholders], condition };
  for (const output of outputs) {
    const result = state[loop.outputs.indexOf(output)];
    turns.set(output, turns.once(iterateOver([...state, ...placeholders], { ...iteration, result })));
  }
}

/** Takes out of a loop's expressions the reads that every turn makes alike, so that they are loaded once. */
function operandsIn(
  next: readonly Expr[],
  state: readonly Variable[],
): { operands: Expr[]; placeholders: Variable[]; without: Expr[] } {
  const operands = new Set<Expr>();
  const seen = new Set<Expr>();
  const visit = (expr: Expr): void => {
    if (seen.has(expr) || readsIn([expr]).length === 0) return;
    seen.add(expr);
    if (!state.some((carried) => dependsOn(expr, carried))) operands.add(expr);
    // What a branch reads may be out of range where it is not taken.
    else if (isOp(expr, when)) visit(expr.args[0]);
    else if (expr.kind !== "iterate") expr.args.forEach(visit);
  };
  next.forEach(visit);
  const placeholders = [...operands].map(({ type }) => variable("operand", type));
  const without = next.map(substitution([...operands].map((operand, at) => [operand, placeholders[at]])));
  return { operands: [...operands], placeholders, without };
}

/**
 * A loop that is as long in all outer turns stays, and they move inside it. That pays if neighbouring outer turns write
 * neighbouring elements, as where a recurrence runs down each column.
 */
export function interchange(turns: AllTurns, loop: Loop): void {
  const { turn, dependences } = turns;
  const counters: readonly Operand[] = inductionsOf(loop).map((induction) => induction.variable);
  const placeOf = (at: number): number | undefined => dependences.placeOf(loop.state[at] as Value);
  const forAllTurns = (operand: Operand, at: number): Operand => {
    if (counters.includes(loop.state[at])) return turns.operand(operand);
    if (isScalar(operand)) return turns.compute({ axes: [turn] }, turns.operand(operand));
    return turns.versions.get(placeOf(at) as number) as Value;
  };
  const bind = (definitions: readonly Definition[], initial: readonly Operand[]): Definition[] =>
    definitions.map((defined, at) => {
      if (!isValue(defined)) return defined;
      const value = newValue(initial[at] as Value);
      if (isScalar(defined)) turns.set(defined, read(value, [turn.index]));
      else turns.advance(placeOf(at) as number, value);
      return value;
    });

  const fits = (carried: Definition, at: number): boolean =>
    isValue(carried) ? isScalar(carried) || placeOf(at) !== undefined : counters.includes(carried);
  ensure(turns.isUnconditional && loop.state.every(fits));
  const initial = loop.initial.map(forAllTurns);
  const condition = turns.expr(loop.condition);
  let state: Definition[] = [];
  let results: Operand[] = [];
  const nodes = turns.nested(() => {
    state = bind(loop.state, initial);
    turns.block(loop.body);
    results = loop.body.results.map(forAllTurns);
  });
  ensure([condition, ...initial, ...results].every((operand) => isValue(operand) || operand.onHost));
  const body = { nodes, results };
  const isAlongMemory = (subscripts: readonly Expr[]): boolean =>
    strideOf(subscripts[subscripts.length - 1], turn.index) === ONE;
  ensure(allNodes(body).every((node) => node.kind !== "scatter" || isAlongMemory(node.subscripts)));
  const outputs = bind(loop.outputs, initial);
  turns.append({ ...loop, initial, state, condition, body, outputs });
}
