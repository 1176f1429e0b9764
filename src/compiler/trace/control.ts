/** Records `if` and `loop` nodes. The caller records their blocks first, each `within` a scope. */
import { type Expr, hostVariable, sizeVariable } from "../../ir/expr.js";
import { type Block, type Definition, type Operand, type Value, isValue, newValue } from "../../ir/graph.js";
import { message, sameSize } from "./checks.js";
import { Scope, currentTrace, here, within } from "./trace.js";
import { TracedTensor } from "./traced.js";

/** A recorded block and what it yields. */
export interface Branch {
  readonly scope: Scope;
  readonly results: readonly Operand[];
}

export const newScope = (): Scope => new Scope(currentTrace().scope);

function toBlock({ scope, results }: Branch): Block {
  within(scope, () => currentTrace().requireVisible(results));
  return { nodes: scope.nodes, results };
}

/**
 * The results of the branches must pair up: host scalars of one type, or tensors of one dtype and rank.
 * Where the sizes of a pair differ, the output has a size of its own.
 */
export function emitIf(
  condition: Expr,
  whenTrue: Branch,
  whenFalse: Branch,
  names: readonly string[] = [],
): Definition[] {
  const trace = currentTrace();
  const sizes: { output: Definition; of: readonly [Expr, Expr] }[] = [];
  const joinSizes = (a: Expr, b: Expr): Expr => {
    if (a === b && trace.sees([a])) return a;
    const known = sizes.find(({ of }) => of[0] === a && of[1] === b);
    if (!known) sizes.push({ output: sizeVariable("size"), of: [a, b] });
    return (known ?? sizes[sizes.length - 1]).output as Expr;
  };
  const outputs = whenTrue.results.map((a, at): Definition => {
    const name = names[at] ?? "";
    if (!isValue(a)) return hostVariable(name, a.type);
    const b = whenFalse.results[at] as Value;
    const shape = a.shape.map((size, axis) => joinSizes(size, b.shape[axis]));
    return newValue({ name, dtype: a.dtype, shape, split: a.split ?? b.split });
  });
  const finish = ({ scope, results }: Branch, side: 0 | 1): Block =>
    toBlock({ scope, results: [...sizes.map(({ of }) => of[side]), ...results] });
  trace.emit({
    kind: "if",
    condition,
    branches: [finish(whenTrue, 0), finish(whenFalse, 1)],
    outputs: [...sizes.map(({ output }) => output), ...outputs],
    positions: here(),
  });
  return outputs;
}

/** A loop whose body is yet to be recorded, `within(scope, …)` and in terms of `state`. */
export interface OpenLoop {
  readonly scope: Scope;
  readonly initial: readonly Operand[];
  readonly state: readonly Definition[];
}

function definitionLike(operand: Operand, name: string): Definition {
  return isValue(operand) ? newValue({ ...operand, name, limit: undefined }) : hostVariable(name, operand.type);
}

export function openLoop(initial: readonly Operand[], names: readonly string[] = []): OpenLoop {
  const scope = newScope();
  const state = initial.map((operand, at) => definitionLike(operand, names[at] ?? ""));
  currentTrace().define(state, scope);
  return { scope, initial, state };
}

/**
 * `condition` is a host expression of the state, tested before each turn. A condition that needs nodes is carried
 * as a bool. `results` must match the state in type, or in dtype and rank; sizes are checked here.
 */
export function emitLoop(
  { scope, initial, state }: OpenLoop,
  condition: Expr,
  results: readonly Operand[],
): Definition[] {
  const outputs = state.map((carried, at) => {
    if (!isValue(carried)) return definitionLike(carried, carried.name);
    const next = results[at] as Value;
    const text = message`${carried.name || "a tensor"} must keep its shape round the loop, but it goes from ${carried.shape} to ${next.shape}`;
    within(scope, () => carried.shape.forEach((size, axis) => sameSize(size, next.shape[axis], text)));
    return newValue({ ...carried, split: carried.split ?? next.split });
  });
  const body = toBlock({ scope, results });
  currentTrace().emit({ kind: "loop", initial, state, condition, body, outputs, positions: here() });
  return outputs;
}

/** The tensors of whichever function the host's `condition` picks at run time. */
export function choose(
  condition: Expr,
  whenTrue: () => readonly TracedTensor[],
  whenFalse: () => readonly TracedTensor[],
): readonly TracedTensor[] {
  if (condition.kind === "constant") return condition.value ? whenTrue() : whenFalse();
  const [first, second] = [whenTrue, whenFalse].map((record): Branch => {
    const scope = newScope();
    return { scope, results: within(scope, record).map(({ value }) => value) };
  });
  return emitIf(condition, first, second).map((output) => new TracedTensor(output as Value));
}
