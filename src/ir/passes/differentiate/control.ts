/** The derivatives of branches and loops. Nothing is kept from the forward pass: the backward pass computes it again. */
import { type Expr, ONE, ZERO, cast, constant, read, sizeVariable, variable } from "../../expr.js";
import {
  type Block,
  type Definition,
  type If,
  type Loop,
  type Node,
  type Operand,
  type Value,
  isValue,
  newValue,
} from "../../graph.js";
import { add, ceil, ceildiv, less, maximum, minimum, mul, pow, sub } from "../../ops/index.js";
import { Renaming, mapNode } from "../../rewrite.js";
import { boundBy } from "../../uses.js";
import { type Writer, adjointLike } from "./writer.js";

/** Writes a block and its backward pass. Given the derivatives by its results, it gives those by `inputs`. */
export type Reverse = (out: Writer, block: Block, seeds: Seeds, inputs: readonly Value[]) => Value[];
export type Seeds = readonly (Value | undefined)[];

/**
 * A loop is undone in stretches, and each stretch in shorter ones, so many levels deep. Memory then holds that many
 * states, and `n` turns are each taken again about `LEVELS / 2 * n ** (1 / LEVELS)` times.
 */
const LEVELS = 3;

export function byBranched(out: Writer, node: If, seeds: Seeds, inputs: readonly Value[], reverse: Reverse): Value[] {
  const [whenTrue, whenFalse] = node.branches.map((branch): Block => {
    const inside = out.inner();
    return { results: reverse(inside, copyOf(out, branch), seeds, inputs), nodes: inside.nodes };
  });
  const outputs = inputs.map(adjointLike);
  out.nodes.push({ ...node, branches: [whenTrue, whenFalse], outputs });
  return outputs;
}

/** The same loop, whose last output is the number of turns that it took. */
export function countingTurns(loop: Loop): Loop {
  const turn = sizeVariable("turn");
  return {
    ...loop,
    initial: [...loop.initial, ZERO],
    state: [...loop.state, turn],
    body: { ...loop.body, results: [...loop.body.results, add(turn, 1)] },
    outputs: [...loop.outputs, sizeVariable("turns")],
  };
}

/**
 * `loop` counts its turns. This gives the derivatives by the initial state at the places `carried`, and then by the
 * tensors `free`, which the body reads.
 */
export function byLooped(
  out: Writer,
  loop: Loop,
  seeds: Seeds,
  { carried, free }: { carried: readonly number[]; free: readonly Value[] },
  reverse: Reverse,
): Value[] {
  const turns = loop.outputs[loop.outputs.length - 1] as Expr;
  const root = pow(cast(turns, "float64"), constant(1 / LEVELS, "float64"));
  const width = maximum(cast(ceil(root), "index"), 1);

  const undoTurn = (inside: Writer, state: readonly Operand[], after: readonly Value[]): Value[] => {
    // Each is a tensor of its own here, even if the loop starts with one tensor in two places.
    const own = state.map((given, at) =>
      isValue(given) ? inside.reshape(given, newValue(loop.state[at] as Value), { keepsShape: true }) : given,
    );
    const byResults = loop.state.map((_, at) => after[carried.indexOf(at)]);
    const inputs = [...carried.map((at) => own[at] as Value), ...free];
    return reverse(inside, copyOf(inside, loop.body, loop.state, own), byResults, inputs).map((gain, at) =>
      at < carried.length ? gain : inside.map(inputs[at], (i) => add(read(after[at], i), read(gain, i))),
    );
  };

  const undo = (inside: Writer, start: readonly Operand[], count: Expr, after: Value[], level: number): Value[] => {
    if (level === 0) return undoTurn(inside, start, after);
    const stretch = level === 1 ? ONE : maximum(level === LEVELS ? ceildiv(count, width) : width, 1);
    const stretches = ceildiv(count, stretch);
    return repeat(inside, stretches, after, (body, done, sofar) => {
      const first = mul(sub(sub(stretches, 1), done), stretch);
      const there = repeat(body, first, start, (turn, _, state) => {
        const { nodes, results } = copyOf(turn, loop.body, loop.state, state);
        turn.nodes.push(...nodes);
        return results;
      });
      return undo(body, there, minimum(stretch, sub(count, first)), sofar, level - 1);
    });
  };

  const atEnd = carried.map((at) => seeds[at] ?? out.zerosLike(loop.outputs[at] as Value));
  return undo(out, loop.initial, turns, [...atEnd, ...free.map((input) => out.zerosLike(input))], LEVELS);
}

function repeat<T extends Operand>(
  out: Writer,
  count: Expr,
  initial: readonly T[],
  turn: (body: Writer, done: Expr, state: T[]) => readonly T[],
): T[] {
  const [done, body] = [sizeVariable("turn"), out.inner()];
  const [state, outputs] = [initial.map(fresh), initial.map(fresh)];
  const results = turn(body, done, state as T[]);
  out.nodes.push({
    kind: "loop",
    initial: [ZERO, ...initial],
    state: [done, ...state],
    condition: less(done, count),
    body: { nodes: body.nodes, results: [add(done, 1), ...results] },
    outputs: [sizeVariable("turns"), ...outputs],
    positions: out.positions,
  });
  return outputs as T[];
}

function fresh(like: Operand): Definition {
  if (isValue(like)) return newValue({ ...like, limit: undefined });
  return variable(like.kind === "variable" ? like.name : "", like.type, { onHost: true });
}

/** The block with definitions of its own, and `given` in place of `parameters`. Its checks of data have been made. */
function copyOf(
  out: Writer,
  block: Block,
  parameters: readonly Definition[] = [],
  given: readonly Operand[] = [],
): Block {
  const renaming = new Renaming();
  parameters.forEach((parameter, at) => renaming.replace(parameter, given[at]));
  const define = (defined: Definition): Definition => {
    const copy = isValue(defined)
      ? newValue({ ...defined, shape: defined.shape.map(renaming.expr), limit: undefined })
      : variable(defined.name, defined.type, defined);
    renaming.replace(defined, copy);
    return copy;
  };
  const copyNode = (node: Node): Node[] => {
    if (node.kind === "check" && node.witness) return [];
    if (node.kind === "effect") {
      out.positions = node.positions;
      out.refuse("a branch or a loop that draws random numbers", "Draw them before it.");
    }
    const state = boundBy(node).map(define);
    const copy = mapNode(node, { expr: renaming.expr, input: renaming.value, block: copyBlock });
    return [{ ...copy, ...(node.kind === "loop" && { state }), outputs: node.outputs.map(define) } as Node];
  };
  const copyBlock = ({ nodes, results }: Block): Block => ({
    nodes: nodes.flatMap(copyNode),
    results: results.map(renaming.operand),
  });
  return copyBlock(block);
}
