/** An index has 32 bits here, so a limit beyond those would wrap round. It is compared with before the kernel runs. */
import { type Expr, ZERO, constantOf } from "../../ir/expr.js";
import { type Kernel, mapExpressions } from "../../ir/kernel.js";
import { equal, less, lessEqual, maximum, minimum, notEqual } from "../../ir/ops/index.js";
import { rewriter } from "../../ir/traverse.js";

const COMPARISONS = [less, lessEqual, equal, notEqual];

function isWide(expr: Expr): boolean {
  const value = expr.type === "index" ? constantOf(expr) : undefined;
  return value !== undefined && value !== (value | 0);
}

export function withoutWideLimits(kernel: Kernel): Kernel {
  const settle = rewriter((expr, recur) => {
    const limit = expr.args.find(isWide);
    if (expr.kind !== "op" || !limit) return undefined;
    // Any index lies on the same side of the limit as 0 does.
    const atZero = (): Expr => expr.op(...expr.args.map((arg) => (arg === limit ? arg : ZERO)));
    if (COMPARISONS.includes(expr.op)) return atZero();
    const isUnlimited = (expr.op === minimum || expr.op === maximum) && atZero() === ZERO;
    return isUnlimited ? recur(expr.args[1 - expr.args.indexOf(limit)]) : undefined;
  });
  return { ...kernel, stages: kernel.stages.map((stage) => ({ ...stage, body: mapExpressions(stage.body, settle) })) };
}
