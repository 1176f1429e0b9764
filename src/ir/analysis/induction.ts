/** How a loop's whole numbers move from turn to turn. */
import { type Expr, FALSE, type Variable, constantOf } from "../expr.js";
import { type Definition, type Loop, type Node, isValue } from "../graph.js";
import { add, equal, floordiv, less, lessEqual, maximum, mul, not, or, remainder, sub } from "../ops/index.js";
import { isOp } from "../scalar-op.js";
import { type Rewrite, substitution } from "../traverse.js";
import { allNodes, boundBy, definitionsIn } from "../uses.js";
import { Facts } from "./facts.js";
import { conjunctsOf } from "./formula.js";

const knownLocals = new WeakMap<Loop, ReadonlySet<Definition>>();

/** The loop's state, and all that its body defines at any depth. */
export function localsOf(loop: Loop): ReadonlySet<Definition> {
  let locals = knownLocals.get(loop);
  if (!locals) {
    locals = new Set([...loop.state, ...allNodes(loop.body).flatMap((node) => [...boundBy(node), ...node.outputs])]);
    knownLocals.set(loop, locals);
  }
  return locals;
}

/** Whether the expression is the same in every turn. */
export function isInvariant(loop: Loop, expr: Expr): boolean {
  const locals = localsOf(loop);
  return ![...definitionsIn([expr])].some((use) => locals.has(use));
}

/** A whole number of the state, which is `start` at first and gains `step` in a turn. */
export interface Induction {
  readonly variable: Variable;
  readonly start: Expr;
  readonly step: Expr;
}

function wholeState({ state, initial, body }: Loop): Induction[] {
  return state.flatMap((variable, at) =>
    isValue(variable) || variable.type !== "index"
      ? []
      : [{ variable, start: initial[at] as Expr, step: sub(body.results[at] as Expr, variable) }],
  );
}

/** The whole numbers that take the same step in every turn. */
export const inductionsOf = (loop: Loop): Induction[] => wholeState(loop).filter(({ step }) => isInvariant(loop, step));

/** Gives each induction its value after so many turns. */
export const atTurn = (loop: Loop, turn: Expr): Rewrite =>
  substitution(inductionsOf(loop).map(({ variable, start, step }) => [variable, add(start, mul(step, turn))]));

/** For a comparison of indices: what is at least 0 just when it holds. */
export function marginOf(comparison: Expr): Expr | undefined {
  const isStrict = isOp(comparison, less);
  if (!(isStrict || isOp(comparison, lessEqual)) || comparison.args[0].type !== "index") return undefined;
  return sub(sub(comparison.args[1], comparison.args[0]), Number(isStrict));
}

/** How many turns the loop takes, if that is known when it starts. For none, it may be below 0. */
export function turnsOf(loop: Loop): Expr | undefined {
  const margin = marginOf(loop.condition);
  if (!margin) return undefined;
  const inductions = inductionsOf(loop);
  const first = substitution(inductions.map(({ variable, start }) => [variable, start]))(margin);
  const next = substitution(inductions.map(({ variable, step }) => [variable, add(variable, step)]))(margin);
  const loss = constantOf(sub(margin, next)) ?? 0;
  return loss > 0 && isInvariant(loop, first) ? add(floordiv(first, loss), 1) : undefined;
}

/** The same, but never below 0. */
export function tripCountOf(loop: Loop): Expr | undefined {
  const turns = turnsOf(loop);
  return turns && maximum(turns, 0);
}

/** What holds at the start of each turn: the condition, and that what only rises or falls has done so. */
function conditionsInTurn(loop: Loop, outside: Facts): Expr[] {
  const facts = outside.assuming(loop.condition);
  const movements = wholeState(loop).flatMap(({ variable, start, step }): Expr[] => {
    const stride = Math.abs(constantOf(step) ?? 1);
    const inStep = stride > 1 ? [equal(remainder(sub(variable, start), stride), 0)] : [];
    if (facts.provesAtMost(0, step)) return [lessEqual(start, variable), ...inStep];
    return facts.provesAtMost(step, 0) ? [lessEqual(variable, start), ...inStep] : [];
  });
  return [...movements, ...carriedTests(loop, outside), loop.condition];
}

/**
 * A test such as `j > 0 && x[j - 1] > y` is taken at the end of a turn, and carried as a flag. Its first part holds
 * in the next turn, if it also stands behind the flag's first value.
 */
function carriedTests(loop: Loop, outside: Facts): Expr[] {
  const inductions = inductionsOf(loop);
  const turnBefore = substitution(inductions.map(({ variable, step }) => [variable, sub(variable, step)]));
  const atStart = substitution(inductions.map(({ variable, start }) => [variable, start]));
  return conjunctsOf(loop.condition).flatMap((flag) => {
    const at = loop.state.indexOf(flag as Variable);
    if (at < 0) return [];
    const tests = loop.body.nodes.flatMap((node) => testsBehind(node).filter(([set]) => set === loop.body.results[at]));
    return tests
      .map(([, test]) => turnBefore(test))
      .filter(
        (test) => isInvariant(loop, atStart(test)) && outside.proves(or(not(loop.initial[at] as Expr), atStart(test))),
      );
  });
}

/** The flags that a branch can only set on its first side, each with the branch's condition. */
function testsBehind(node: Node): [flag: Expr, test: Expr][] {
  if (node.kind !== "if") return [];
  return node.outputs.flatMap((output, at) =>
    node.branches[1].results[at] === FALSE ? [[output as Expr, node.condition]] : [],
  );
}

/** What holds inside each of the node's blocks. */
export function conditionsInside(node: Node, outside = Facts.none): Expr[][] {
  if (node.kind === "loop") return [conditionsInTurn(node, outside)];
  return node.kind === "if" ? [[node.condition], [not(node.condition)]] : [];
}

/** What holds once the node has run. */
export function conditionsAfter(node: Node): Expr[] {
  if (node.kind === "check") return node.witness ? [] : [node.condition];
  return testsBehind(node).map(([flag, test]) => or(not(flag), test));
}
