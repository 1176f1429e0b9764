/** Whether a node reads an element once, or again and again. */
import { type Expr, ONE } from "../expr.js";
import type { Axis, Compute } from "../graph.js";
import { dependsOn, readsIn } from "../traverse.js";

/** Whether every axis with more than one element has a say in these subscripts. */
export const covers = (subscripts: readonly Expr[], axes: readonly Axis[]): boolean =>
  axes.every(({ index, size }) => size === ONE || subscripts.some((subscript) => dependsOn(subscript, index)));

/** Whether the fold reads an operand again for each row or column, as a matrix product does. */
export function isProductShaped({ axes, reduced, folds }: Compute): boolean {
  const folded = readsIn(folds.map((fold) => fold.term)).filter((found) =>
    reduced.some(({ index }) => dependsOn(found, index)),
  );
  return (
    axes.filter((axis) => axis.size !== ONE).length >= 2 &&
    folded.length > 0 &&
    !folded.some((found) => covers(found.args, axes))
  );
}
