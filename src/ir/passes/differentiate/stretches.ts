/**
 * Rematerialization. Where a loop's tapes are not at hand, its turns are cut into stretches whose tapes fit the budget,
 * and those are taken back from the last to the first, each from a state that is computed again.
 */
import { type Expr, ONE, ZERO, cast, constant, int } from "../../expr.js";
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
  const stretches = op.ceildiv(turns, length);
  const root = op.pow(cast(stretches, "float64"), constant(1 / DIGITS, "float64"));
  const base = op.maximum(cast(op.ceil(root), "index"), 1);
  const unset = Array.from({ length: DIGITS - 1 }, () => loop.initial).flat();
  // The three numbers that never change are state so as to have names, and be worked out once.
  const outputs = out.loop([stretches, turns, length, base, ...unset, ...carried], (body, state) => {
    const [left, turns, length, base] = state as Expr[];
    const number = op.sub(left, 1);
    const isLast = op.lessEqual(turns, op.mul(left, length));
    const kept = state.slice(4, 4 + unset.length);
    const checkpoints = checkpointsOf(body, loop, kept, { number, isLast, length, base });
    const first = op.mul(number, length);
    const stretch = { first, count: op.maximum(op.minimum(length, op.sub(turns, first)), 0) };
    const done = takeBack(body, checkpoints.slice(unset.length), stretch, state.slice(4 + unset.length));
    const counts = [op.select(done.isDone, number, left), turns, length, base];
    return {
      condition: op.less(0, left),
      results: [...counts, ...checkpoints.slice(0, unset.length), ...done.carried],
    };
  });
  return outputs.slice(4 + unset.length);
}

interface Goal {
  readonly number: Expr;
  readonly isLast: Expr;
  readonly length: Expr;
  readonly base: Expr;
}

/**
 * The checkpoints of a stretch, end to end, given all but the last of those of the stretch after it. They pass through a
 * queue, so that one copy of the loop serves every digit: each leaves at the front, and it or its successor joins at the
 * back, behind the checkpoint that it follows from.
 */
function checkpointsOf(out: Writer, loop: Loop, kept: State, { number, isLast, length, base }: Goal): State {
  const size = loop.state.length;
  const highest = Array.from({ length: DIGITS - 1 }).reduce((power: Expr) => op.mul(power, base), ONE);
  const outputs = out.loop([int(DIGITS), highest, ZERO, ...kept, ...loop.initial], (body, state) => {
    const [digits, unit, reached] = state as Expr[];
    const queue = state.slice(3);
    const goal = op.sub(number, op.remainder(number, unit));
    const hasChanged = op.or(isLast, op.equal(op.remainder(op.add(number, 1), unit), 0));
    const start = body.choose(
      hasChanged,
      () => queue.slice(-size),
      () => queue.slice(0, size),
    );
    const turns = op.select(hasChanged, op.mul(op.sub(goal, reached), length), 0);
    const next = body.inline(copyOf(body, { nodes: [restarted(loop, start, turns)], results: loop.outputs }));
    const results = [op.sub(digits, 1), op.maximum(op.floordiv(unit, base), 1), goal, ...queue.slice(size), ...next];
    return { condition: op.less(0, digits), results };
  });
  return outputs.slice(3);
}
