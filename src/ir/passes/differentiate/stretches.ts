/**
 * Rematerialization. Where a loop's tapes are not at hand, its turns are cut into stretches whose tapes fit the budget,
 * and those are taken back from the last to the first, each from a state that is computed again.
 */
import { type Expr, cast, constant, int } from "../../expr.js";
import type { Loop, Operand } from "../../graph.js";
import * as op from "../../ops/index.js";
import { copyOf } from "./copy.js";
import { restarted } from "./counted.js";
import type { Stretch } from "./nest.js";
import type { Writer } from "./writer.js";

/**
 * The way to a stretch leads through so many checkpoints, one for each digit of its number, and the last is its own
 * start. Memory then holds that many states, and `n` stretches are each taken again about `DIGITS / 2 * ∛n` times.
 */
const DIGITS = 3;

/** Takes back a stretch that starts with the state `start`. Unless it `isDone`, it is given that stretch again. */
export type TakeBack = (
  out: Writer,
  start: readonly Operand[],
  stretch: Stretch,
  carried: readonly Operand[],
) => { isDone: Expr; carried: readonly Operand[] };

type State = readonly Operand[];

/** Gives what `takeBack` makes of `carried`, over all `turns`. */
export function byStretches(
  out: Writer,
  loop: Loop,
  turns: Expr,
  length: Expr,
  carried: State,
  takeBack: TakeBack,
): State {
  const root = op.pow(cast(op.ceildiv(turns, length), "float64"), constant(1 / DIGITS, "float64"));
  const base = op.maximum(cast(op.ceil(root), "index"), 1);
  const lastFirst = op.mul(op.sub(op.ceildiv(turns, length), 1), length);
  // As state, these have names. Nothing then works them out again, or tries to prove anything from their formulas.
  const counts = [lastFirst, op.sub(turns, lastFirst), turns, length, base];
  const unset = Array.from({ length: DIGITS - 1 }, () => loop.initial).flat();
  const outputs = out.hostLoop([...counts, ...unset, ...carried], (body, state) => {
    const [first, count, turns, length, base] = state as Expr[];
    const rest = state.slice(counts.length);
    const goal = { first, isLast: op.lessEqual(turns, op.add(first, count)), length, base };
    const checkpoints = checkpointsOf(body, loop, rest.slice(0, unset.length), goal);
    const done = takeBack(body, checkpoints.slice(unset.length), { first, count }, rest.slice(unset.length));
    const next = [op.select(done.isDone, op.sub(first, length), first), op.select(done.isDone, length, count)];
    return {
      condition: op.lessEqual(0, first),
      results: [...next, turns, length, base, ...checkpoints.slice(0, unset.length), ...done.carried],
    };
  });
  return outputs.slice(counts.length + unset.length);
}

interface Goal {
  readonly first: Expr;
  readonly isLast: Expr;
  readonly length: Expr;
  readonly base: Expr;
}

/**
 * The checkpoints of a stretch, end to end, given all but the last of those of the stretch after it. They pass through a
 * queue, so that one copy of the loop serves every digit: each leaves at the front, and it or its successor joins at the
 * back, behind the checkpoint that it follows from.
 */
function checkpointsOf(out: Writer, loop: Loop, kept: State, { first, isLast, length, base }: Goal): State {
  const size = loop.state.length;
  /** For the digit that counts `unit` turns: whether its checkpoint has moved, and the turns that then lead to it. */
  const digit = (unit: Expr, higherUnit?: Expr): Expr[] => {
    const hasMoved = op.or(isLast, op.equal(op.remainder(op.add(first, length), unit), 0));
    const turns = op.sub(higherUnit ? op.remainder(first, higherUnit) : first, op.remainder(first, unit));
    return [unit, hasMoved, op.select(hasMoved, turns, 0)];
  };
  const highest = digit(Array.from({ length: DIGITS - 1 }).reduce((unit: Expr) => op.mul(unit, base), length));
  const outputs = out.hostLoop([int(DIGITS), ...highest, ...kept, ...loop.initial], (body, state) => {
    const [digits, unit, hasMoved, turns] = state as Expr[];
    const queue = state.slice(1 + highest.length);
    const start = body.choose(
      hasMoved,
      () => queue.slice(-size),
      () => queue.slice(0, size),
    );
    const next = body.inline(copyOf(body, { nodes: [restarted(loop, start, turns)], results: loop.outputs }));
    const lower = digit(op.maximum(op.floordiv(unit, base), 1), unit);
    return { condition: op.less(0, digits), results: [op.sub(digits, 1), ...lower, ...queue.slice(size), ...next] };
  });
  return outputs.slice(1 + highest.length);
}
