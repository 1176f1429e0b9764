/** What `when` does to the reads of an expression: of those on its two sides, only one side's happen. */
import type { Expr } from "./expr.js";
import { when } from "./ops/index.js";
import { isOp } from "./scalar-op.js";
import { kernelParts, readsIn } from "./traverse.js";

/** How many more tensors than one these choose among, as `concat` does. Each is a case in the kernel's code. */
export function alternativesIn(roots: readonly Expr[]): number {
  const chosen = readsIn(kernelParts(roots).filter((expr) => isOp(expr, when)));
  return Math.max(0, new Set(chosen.map(({ source }) => source)).size - 1);
}

/** Whether it is one element of one tensor, whichever way its choices go, as in `roll`. */
export function isOneRead(root: Expr): boolean {
  const choosesRead = (expr: Expr): boolean =>
    expr.kind === "read" || (isOp(expr, when) && expr.args.slice(1).every(choosesRead));
  return choosesRead(root) && alternativesIn([root]) === 0;
}
