/**
 * In `d[i][j] = min(d[i][j], d[i][k] + d[k][j])`, only the turn in which `j` is `k` writes what the others read. The
 * turns before it are independent, and so are those after it.
 */
import { Dependences } from "../../analysis/dependence.js";
import type { Facts } from "../../analysis/facts.js";
import { inductionsOf, isInvariant, tripCountOf } from "../../analysis/induction.js";
import { type Expr, ONE } from "../../expr.js";
import { type Loop, isValue } from "../../graph.js";
import { add, maximum, minimum, sub } from "../../ops/index.js";

/** The counter's values at which to cut the loop: its start, the one turn, the next, and its end. */
export function cutsRoundOneTurn(loop: Loop, facts: Facts): Expr[] | undefined {
  const [counter, ...others] = inductionsOf(loop);
  const turns = tripCountOf(loop);
  if (!turns || others.length > 0 || counter.step !== ONE) return undefined;
  const dependences = new Dependences(loop, facts);
  const meetings = loop.state.flatMap((carried, at) => {
    if (!isValue(carried) || dependences.placeOf(carried) === undefined) return [];
    const reads = dependences.accessesTo(at).filter(({ isWrite }) => !isWrite);
    return [...dependences.carriedWritesTo(at)].flatMap((write) =>
      reads
        .filter((other) => !dependences.areApartAcrossTurns(write, other))
        .flatMap(({ subscripts }) =>
          subscripts.map((fixed, axis) => add(sub(fixed, write.subscripts[axis]), counter.variable)),
        ),
    );
  });
  const turn = meetings.find((meeting) => meeting.onHost && isInvariant(loop, meeting));
  if (!turn) return undefined;
  const end = add(counter.start, turns);
  const inRange = (cut: Expr): Expr => {
    const raised = facts.provesAtMost(counter.start, cut) ? cut : maximum(cut, counter.start);
    return facts.provesAtMost(raised, end) ? raised : minimum(raised, end);
  };
  return [counter.start, inRange(turn), inRange(add(turn, 1)), end];
}
