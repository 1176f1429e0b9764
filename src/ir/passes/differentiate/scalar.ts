/** The chain rule within one expression, from its value back to the elements that it reads. */
import { isComplex, isFloat, isInexact } from "../../dtype.js";
import { type Expr, FALSE, type Read, TRUE, cast } from "../../expr.js";
import type { Definition } from "../../graph.js";
import { add, and, div, mul, neg, not, rarely, select, when } from "../../ops/index.js";
import { isOp } from "../../scalar-op.js";
import { readsIn, subexpressions } from "../../traverse.js";
import type { Writer } from "./writer.js";

/** Where `guard` holds, the element that is read gains `adjoint`. Elsewhere neither may be evaluated. */
export interface Share {
  readonly read: Read;
  readonly adjoint: Expr;
  readonly guard: Expr;
}

/** Whether both hold. The second is looked at only if the first does. */
export const andThen = (first: Expr, second: Expr): Expr =>
  readsIn([second]).length > 0 ? when(first, second, FALSE) : and(first, second);

/** `seed` is the derivative by `root`. `stored` reads the value of `root`, if a tensor holds it. */
export function pullBack(out: Writer, active: ReadonlySet<Definition>, root: Expr, seed: Expr, stored = root): Share[] {
  const varying = varyingIn([root], active);
  const shares: Share[] = [];
  const sweep = (top: Expr, topAdjoint: Expr, guard: Expr): void => {
    const adjoints = new Map([[top, topAdjoint]]);
    for (const expr of subexpressions([top]).reverse()) {
      const adjoint = adjoints.get(expr);
      if (!adjoint || !varying.has(expr) || !isInexact(expr.type)) continue;
      if (expr.kind === "read") shares.push({ read: expr, adjoint, guard });
      else if (isOp(expr, when)) {
        sweep(expr.args[1], adjoint, andThen(guard, expr.args[0]));
        sweep(expr.args[2], adjoint, andThen(guard, not(expr.args[0])));
      } else {
        if (expr.args.some((arg) => isComplex(arg.type) && varying.has(arg))) out.refuse("through complex numbers");
        adjointsOfOperands(out, expr, adjoint, expr === root ? stored : expr).forEach((gain, at) => {
          const earlier = adjoints.get(expr.args[at]);
          if (gain) adjoints.set(expr.args[at], earlier ? add(earlier, gain) : gain);
        });
      }
    }
  };
  sweep(root, seed, TRUE);
  return shares;
}

/** The subexpressions that change when the active values change a little. */
function varyingIn(roots: readonly Expr[], active: ReadonlySet<Definition>): Set<Expr> {
  const varying = new Set<Expr>();
  for (const expr of subexpressions(roots)) {
    const source = expr.kind === "read" ? expr.source : expr.kind === "variable" ? expr : undefined;
    if (source ? active.has(source) : !isFlat(expr) && expr.args.some((arg) => varying.has(arg))) varying.add(expr);
  }
  return varying;
}

/** Whether its derivative is zero, like that of a comparison or a rounding. The bits of a float are no such thing. */
export function isFlat(expr: Expr): boolean {
  if (expr.type === "bool") return true;
  if (expr.kind === "cast") return !isInexact(expr.type) && isInexact(expr.args[0].type);
  return expr.kind === "op" && !expr.op.partials && [expr, ...expr.args].every(({ type }) => isFloat(type));
}

function adjointsOfOperands(out: Writer, expr: Expr, adjoint: Expr, result: Expr): (Expr | undefined)[] {
  if (expr.kind === "cast") return [cast(adjoint, expr.args[0].type)];
  if (expr.kind === "variable") return out.refuse("a number that was read from a tensor");
  if (expr.kind !== "op") return out.refuse("this operation, which searches or works on the bits of its operand");
  const [first, second] = expr.args;
  // Multiplying by 0 would let a NaN through to the side that was not chosen.
  if (isOp(expr, select) || isOp(expr, rarely))
    return [undefined, select(first, adjoint, 0), select(first, 0, adjoint)];
  if (isOp(expr, div)) return [div(adjoint, second), neg(div(mul(adjoint, result), second))];
  return (expr.op.partials?.(...expr.args, result) ?? []).map((partial) =>
    partial === 0 ? undefined : partial === -1 ? neg(adjoint) : mul(adjoint, partial),
  );
}
