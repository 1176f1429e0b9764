/** Finds the outputs of a fold that a mask hides, as half of a causal attention's scores are. */
import { type Expr, FALSE, TRUE } from "../../../ir/expr.js";
import { and, not, or, select } from "../../../ir/ops/index.js";
import { isOp } from "../../../ir/scalar-op.js";
import { dependsOn } from "../../../ir/traverse.js";
import { type Nest, loadsIn } from "../../nest.js";

/** The condition under which the stores use the first fold's total. */
export function neededWhere({ axes, folds, stores }: Nest): Expr {
  const usesTotal = (expr: Expr): boolean => dependsOn(expr, folds[0].state[0]);
  // A mask with an element for each output is data, such as a ReLU's, and hardly ever hides a whole tile.
  const isPattern = (mask: Expr): boolean =>
    !usesTotal(mask) && !loadsIn([mask]).some((load) => axes.every(({ index }) => dependsOn(load, index)));
  const known = new Map<Expr, Expr>();
  const neededBy = (expr: Expr): Expr => {
    if (!usesTotal(expr)) return FALSE;
    if (expr.kind !== "op" && expr.kind !== "cast") return TRUE;
    if (!known.has(expr)) {
      const [mask] = expr.args;
      const needs = expr.args.map(neededBy);
      const isMasked = isOp(expr, select) && isPattern(mask) && needs.slice(1).includes(FALSE);
      known.set(expr, isMasked ? or(and(mask, needs[1]), and(not(mask), needs[2])) : needs.reduce((a, b) => or(a, b)));
    }
    return known.get(expr) as Expr;
  };
  const needed = stores.reduce((some, { value }) => or(some, neededBy(value)), FALSE);
  return axes.slice(-1).some(({ index }) => dependsOn(needed, index)) ? needed : TRUE;
}
