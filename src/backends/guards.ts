/** The conditions under which a nest's loads happen, and what can be done where they do not change along a loop. */
import { type Expr, FALSE, TRUE, load } from "../ir/expr.js";
import { add, and, less, lessEqual, not, select, sub } from "../ir/ops/index.js";
import { isOp } from "../ir/scalar-op.js";
import { type Rewrite, rewriter, substitute, withArgs } from "../ir/traverse.js";
import { loadsIn } from "./nest.js";

export const conjunctsOf = (guard: Expr): Expr[] =>
  guard === TRUE ? [] : isOp(guard, and) ? guard.args.flatMap(conjunctsOf) : [guard];

/** All that the guards of these loads require, outer conditions before the inner ones. */
export const requirementsIn = (roots: readonly Expr[]): Expr[] => [
  ...new Set(loadsIn(roots).flatMap(({ args }) => conjunctsOf(args[1]))),
];

/** The comparisons that the guards of these loads are made of. */
export function comparisonsIn(roots: readonly Expr[]): Expr[] {
  const parts = (condition: Expr): Expr[] =>
    isOp(condition, not) || isOp(condition, and) ? condition.args.flatMap(parts) : [condition];
  return [...new Set(requirementsIn(roots).flatMap(parts))];
}

/** For a comparison of indices, an index that is at least 0 just where it holds. */
export function marginOf(comparison: Expr): Expr | undefined {
  const isStrict = isOp(comparison, less);
  if (!(isStrict || isOp(comparison, lessEqual)) || comparison.args[0].type !== "index") return undefined;
  return sub(sub(comparison.args[1], comparison.args[0]), Number(isStrict));
}

/**
 * Turns a choice between two loads from one array into one load at a chosen offset, and so too where the same work is
 * done on each. The choice and the distance between the offsets must be `isUniform`, which keeps a vector contiguous.
 */
export function mergingChoices(isUniform: (expr: Expr) => boolean): Rewrite {
  const merge = (condition: Expr, whenTrue: Expr, whenFalse: Expr): Expr | undefined => {
    const done = new Map<string, Expr | undefined>();
    const pair = (a: Expr, b: Expr): Expr | undefined => {
      const key = `${a.id} ${b.id}`;
      if (!done.has(key)) done.set(key, a === b ? a : unify(a, b));
      return done.get(key);
    };
    const unify = (a: Expr, b: Expr): Expr | undefined => {
      if (a.type !== b.type) return undefined;
      if (isUniform(a) && isUniform(b)) return select(condition, a, b);
      if (a.kind === "load" && b.kind === "load") {
        const distance = sub(a.args[0], b.args[0]);
        if (a.memory !== b.memory || !isUniform(distance)) return undefined;
        const guards = [substitute(a.args[1], condition, TRUE), substitute(b.args[1], condition, FALSE)];
        return load(a.memory, add(b.args[0], select(condition, distance, 0)), select(condition, ...guards));
      }
      const isSameStep = a.kind === "op" ? isOp(b, a.op) : a.kind === "cast" && b.kind === "cast";
      if (!isSameStep) return undefined;
      const args = a.args.map((arg, at) => pair(arg, b.args[at]));
      return args.every((arg) => arg !== undefined) ? withArgs(a, args) : undefined;
    };
    return pair(whenTrue, whenFalse);
  };
  return rewriter((expr, recur) => {
    if (isUniform(expr)) return expr;
    if (!isOp(expr, select) || !isUniform(expr.args[0])) return undefined;
    const [condition, whenTrue, whenFalse] = expr.args.map(recur);
    return merge(condition, whenTrue, whenFalse) ?? select(condition, whenTrue, whenFalse);
  });
}
