/** Long host expressions are evaluated once, and then known by name until their block of the host program ends. */
import { type Expr, type Variable, variable } from "../ir/expr.js";
import { isNonnegative } from "../ir/bounds.js";
import { rarely } from "../ir/ops/index.js";
import { isOp } from "../ir/scalar-op.js";
import { isLong, rewriter, withArgs } from "../ir/traverse.js";

export class HostValues {
  readonly #scopes = [new Map<Expr, Variable>()];

  /** `declare` writes the statement that gives a name its value. */
  constructor(private readonly declare: (name: Variable, value: Expr) => void) {}

  inScope(write: () => void): void {
    this.#scopes.push(new Map());
    write();
    this.#scopes.pop();
  }

  /** The expressions, with names for their long parts. */
  shorten(exprs: readonly Expr[]): Expr[] {
    const shortened = rewriter((expr, recur) => {
      const known = this.#scopes.findLast((scope) => scope.has(expr))?.get(expr);
      if (known) return known;
      if (!isLong(expr) || expr.kind === "iterate" || isOp(expr, rarely)) return expr;
      if (expr.type !== "index") return undefined;
      const name = variable("size", "index", { nonnegative: isNonnegative(expr) });
      this.declare(name, withArgs(expr, expr.args.map(recur)));
      this.#scopes[this.#scopes.length - 1].set(expr, name);
      return name;
    });
    return exprs.map((expr) => shortened(expr));
  }
}
