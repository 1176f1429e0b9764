import type { Expr } from "./expr.js";
import type { Axis } from "./graph.js";
import { dependsOn, readsIn } from "./traverse.js";

/** The first split axis of an operand that survives as one of `axes`. */
export function survivingSplit(axes: readonly Axis[], body: Expr): number | null {
  for (const { source, args } of readsIn([body])) {
    const axis = source.split === null ? -1 : axes.findIndex(({ index }) => dependsOn(args[source.split ?? 0], index));
    if (axis >= 0) return axis;
  }
  return null;
}
