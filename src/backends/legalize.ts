/**
 * Brings statements to the form that printers take: only ops that the target has, loops and rare branches as
 * statements, and each shared subexpression under a name, so that what is left can be printed as a tree.
 */
import type { ScalarType } from "../ir/dtype.js";
import { type Expr, type ExprOf, TRUE, type Variable, anyLane, iterationOf } from "../ir/expr.js";
import { type Kernel, type Routine, type Statements, mapStatement } from "../ir/kernel.js";
import { and, quot, rarely, rem, select, when } from "../ir/ops/index.js";
import { named } from "../ir/polynomial.js";
import { type ScalarOp, isOp } from "../ir/scalar-op.js";
import { type Rewrite, dependsOn, rewriter, subexpressions, substitution, withArgs } from "../ir/traverse.js";
import { Builder } from "./builder.js";
import { lowerComplex } from "./lower-complex.js";

/** Whether the target has an op for operands of a type. */
export type HasNative = (op: ScalarOp, type: ScalarType) => boolean;

export const operandTypeOf = (expr: Expr): ScalarType => expr.args.at(-1)?.type ?? expr.type;

export class Legalizer {
  readonly #code = new Builder();
  readonly #expand: Rewrite;

  constructor(hasNative: HasNative) {
    this.#expand = rewriter((expr, recur) => {
      if (expr.kind !== "op" || expr.op === rarely || expr.op === named) return undefined;
      const rebuilt = withArgs(expr, expr.args.map(recur));
      if (rebuilt !== expr) return recur(rebuilt);
      if (hasNative(expr.op, operandTypeOf(expr))) return expr;
      const expansion = expr.op === when ? select(...expr.args) : expr.op.expand?.(...expr.args);
      if (!expansion) throw new Error(`internal error: the target has no ${expr.op.opName} on ${operandTypeOf(expr)}`);
      return recur(expansion);
    });
  }

  kernel(kernel: Kernel): Kernel {
    return {
      ...kernel,
      stages: kernel.stages.map((stage) => ({ ...stage, body: this.#block(lowerComplex(stage.body)) })),
    };
  }

  routine(routine: Routine): Routine {
    return { ...routine, body: this.#block(lowerComplex(routine.body)) };
  }

  /** Trees with the values of `roots`, and the statements that must run before them. */
  expressions(roots: readonly Expr[]): { before: Statements; values: Expr[] } {
    let values: Expr[] = [];
    const before = this.#code.nested(() => (values = this.#flatten(roots.map(this.#expand))));
    return { before, values };
  }

  #block(body: Statements): Statements {
    return this.#code.nested(() => {
      for (const statement of body) {
        if (statement.kind === "while") {
          const { before, values } = this.expressions([statement.condition]);
          const test = [...this.#block(statement.test), ...before];
          this.#code.add({ kind: "while", test, condition: values[0], body: this.#block(statement.body) });
          continue;
        }
        const roots: Expr[] = [];
        mapStatement(
          statement,
          (expr) => (roots.push(expr), expr),
          (inner) => inner,
        );
        const values = this.#flatten(roots.map(this.#expand), statement.kind === "assign" && roots.length > 2);
        this.#code.add(
          mapStatement(
            statement,
            () => values.shift() as Expr,
            (inner) => this.#block(inner),
          ),
        );
      }
    });
  }

  /** `inTurn` finishes each root before the next one's temporaries, or those of a whole tile would be live at once. */
  #flatten(roots: readonly Expr[], inTurn = false): Expr[] {
    const uses = new Map<Expr, number>();
    const count = (expr: Expr): void => {
      uses.set(expr, (uses.get(expr) ?? 0) + 1);
      if (uses.get(expr) === 1) eagerArgs(expr).forEach(count);
    };
    roots.forEach(count);

    const flat = new Map<Expr, Expr>();
    const visit = (expr: Expr): Expr => {
      const known = flat.get(expr);
      if (known) return known;
      let result: Expr;
      if (expr.kind === "iterate") result = this.#loop(expr, eagerArgs(expr).map(visit));
      else if (isOp(expr, rarely)) result = this.#branch(expr, eagerArgs(expr).map(visit));
      else if (isOp(expr, named)) [result] = this.#code.letAll("size", [visit(expr.args[0])]);
      else result = withArgs(expr, expr.args.map(visit));
      // A vector of offsets stays spelled out, so that a printer can see that it is contiguous.
      const keepsForm = result.args.length === 0 || (result.kind === "polynomial" && result.lanes > 1);
      if (!keepsForm && ((uses.get(expr) ?? 0) > 1 || depthOf(result) > MAX_DEPTH))
        result = this.#code.letAll("t", [result])[0];
      flat.set(expr, result);
      return result;
    };
    const isShared = [...uses].some(([expr, count]) => count > 1 && expr.args.length > 0);
    return roots.map((root) => (inTurn && isShared ? this.#code.let("next", visit(root)) : visit(root)));
  }

  /** The lanes that are done keep their result while the others go on. Their other state runs on, if that does no harm. */
  #loop(expr: ExprOf<"iterate">, initial: readonly Expr[]): Expr {
    const code = this.#code;
    const state = code.mutable("state", initial, expr.lanes);
    const { next, condition, result } = iterationOf(
      expr.args.map(substitution(expr.state.map((old, at) => [old, state[at]]))),
    );
    const runsOn = condition.lanes > 1 && !subexpressions([...next, condition]).some(mayHarm);
    const [isActive] = runsOn ? code.mutable("isActive", [TRUE], expr.lanes) : [];
    let goesOn = condition;
    const test = code.nested(() => {
      [goesOn] = code.letAll("goesOn", this.#flatten([and(isActive ?? TRUE, condition)]));
      if (isActive) code.assign([isActive], [goesOn]);
    });
    const isKept = (carried: Variable): boolean => goesOn.lanes > 1 && (!runsOn || dependsOn(result, carried));
    const kept = next.map((value, at) => (isKept(state[at]) ? select(goesOn, value, state[at]) : value));
    code.add({
      kind: "while",
      test,
      condition: anyLane(goesOn),
      body: code.nested(() => code.assign(state, this.#flatten(kept))),
    });
    return this.#flatten([result])[0];
  }

  #branch(expr: Expr, [condition, usual]: readonly Expr[]): Expr {
    const code = this.#code;
    const [isRare] = code.letAll("isRare", [condition]);
    const chosen = code.mutable("chosen", [usual], expr.lanes);
    code.if(anyLane(isRare), () => code.assign(chosen, this.#flatten([select(isRare, expr.args[1], chosen[0])])));
    return chosen[0];
  }
}

/** Whether it could fault or go on for ever, on values that the program would never reach. */
const mayHarm = (expr: Expr): boolean =>
  expr.kind === "load" || expr.kind === "iterate" || isOp(expr, quot) || isOp(expr, rem);

/** Longer chains are cut, for people and for compilers that limit nesting. */
const MAX_DEPTH = 8;

const depthOf = (tree: Expr): number => 1 + Math.max(0, ...tree.args.map(depthOf));

/** The arguments that are evaluated once, whatever happens. */
function eagerArgs(expr: Expr): readonly Expr[] {
  if (expr.kind === "iterate") return iterationOf(expr.args).initial;
  return isOp(expr, rarely) ? [expr.args[0], expr.args[2]] : expr.args;
}
