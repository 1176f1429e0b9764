/** A check that is linear in a loop's counter holds in all turns if it does in the first and the last. */
import { atTurn, isInvariant, marginOf, turnsOf } from "../../analysis/induction.js";
import { type Expr, TRUE, ZERO, sizeVariable } from "../../expr.js";
import type { Check, Loop, Node } from "../../graph.js";
import * as op from "../../ops/index.js";
import { isOp } from "../../scalar-op.js";
import { type Rewrite, dependsOn, strideOf, substitute } from "../../traverse.js";
import { expressionsOf } from "../../uses.js";

/** The loop, after those of its checks that can be made before it. Each reports the first turn in which it fails. */
export function hoistChecks(loop: Loop, simplify: Rewrite): Node[] {
  const turns = turnsOf(loop);
  if (!turns) return [loop];
  const turn = sizeVariable("turn");
  const inTurn = atTurn(loop, turn);

  const hoisted = (node: Node): Check | undefined => {
    if (node.kind !== "check" || node.witness) return undefined;
    if (!expressionsOf(node).every((expr) => isInvariant(loop, inTurn(expr)))) return undefined;
    const holds = inTurn(node.condition);
    const failing = firstFailure(holds, turn, turns);
    if (!failing) return undefined;
    const atEnds = op.allOf([ZERO, op.sub(turns, 1)].map((end) => substitute(holds, turn, end)));
    const message = node.message.map((part) =>
      typeof part === "string" ? part : substitute(inTurn(part), turn, failing),
    );
    return { ...node, condition: simplify(op.or(op.lessEqual(turns, 0), atEnds)), message };
  };

  const checks = loop.body.nodes.map(hoisted);
  const nodes = loop.body.nodes.filter((_, at) => !checks[at]);
  const needed = checks.filter((check) => check !== undefined).filter(({ condition }) => condition !== TRUE);
  return [...needed, { ...loop, body: { ...loop.body, nodes } }];
}

/** The first turn in which the condition fails, or else one past the last. Nothing, unless it holds in one run. */
function firstFailure(condition: Expr, turn: ReturnType<typeof sizeVariable>, turns: Expr): Expr | undefined {
  if (!dependsOn(condition, turn)) return op.select(condition, turns, 0);
  if (isOp(condition, op.and) || isOp(condition, op.or)) {
    const [a, b] = condition.args.map((part) => firstFailure(part, turn, turns));
    if (!a || !b) return undefined;
    if (isOp(condition, op.and)) return op.minimum(a, b);
    return condition.args.every((part) => dependsOn(part, turn)) ? undefined : op.maximum(a, b);
  }
  const margin = marginOf(condition);
  const slope = margin && strideOf(margin, turn);
  if (!margin || !slope) return undefined;
  const first = substitute(margin, turn, ZERO);
  const crossing = op.select(op.less(slope, 0), op.add(op.floordiv(first, op.neg(slope)), 1), turns);
  return op.select(op.less(first, 0), 0, crossing);
}
