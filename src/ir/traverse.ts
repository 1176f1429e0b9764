/** Walking and rewriting expressions. Each distinct subexpression is visited once. */
import type { DType } from "./dtype.js";
import {
  type Expr,
  type Read,
  type Variable,
  ONE,
  ZERO,
  anyLane,
  bitcast,
  cast,
  iterateOver,
  iterationOf,
  load,
  read,
  shuffle,
} from "./expr.js";
import { differenceOf, sumOf, sumOfProducts } from "./polynomial.js";

/** The same expression on other arguments, simplified anew. */
export function withArgs(expr: Expr, args: readonly Expr[]): Expr {
  if (args.every((arg, i) => arg === expr.args[i])) return expr;
  switch (expr.kind) {
    case "constant":
    case "variable":
    case "lane":
      return expr;
    case "polynomial": {
      const replacements = new Map(expr.args.map((factor, at) => [factor, args[at]]));
      const replaced = (factor: Expr): Expr => replacements.get(factor) ?? factor;
      return sumOfProducts(
        expr.terms.map(({ coefficient, factors }) => ({ coefficient, factors: factors.map(replaced) })),
      );
    }
    case "op":
      return expr.op(...args);
    case "cast":
      return cast(args[0], expr.type);
    case "bitcast":
      return bitcast(args[0], expr.type as DType);
    case "iterate":
      return iterateOver(expr.state, iterationOf(args));
    case "read":
      return read(expr.source, args);
    case "load":
      return load(expr.memory, args[0], args[1]);
    case "anyLane":
      return anyLane(args[0]);
    case "shuffle":
      return shuffle(args[0], expr.pattern);
  }
}

export type Rewrite = (expr: Expr) => Expr;

/** A rewrite from the top down. Where `rule` has no answer, the arguments are rewritten. */
export function rewriter(rule: (expr: Expr, recur: Rewrite) => Expr | undefined): Rewrite {
  const done = new Map<Expr, Expr>();
  const recur: Rewrite = (expr) => {
    let result = done.get(expr);
    if (!result) done.set(expr, (result = rule(expr, recur) ?? withArgs(expr, expr.args.map(recur))));
    return result;
  };
  return recur;
}

export function substitution(pairs: Iterable<readonly [Expr, Expr]>): Rewrite {
  const replacements = new Map(pairs);
  const touchesHost = [...replacements.keys()].some((key) => key.onHost);
  return rewriter((expr) => (expr.onHost && !touchesHost ? expr : replacements.get(expr)));
}

export const substitute = (expr: Expr, from: Expr, to: Expr): Expr => substitution([[from, to]])(expr);

/** Every distinct subexpression, arguments first. Those that it `skips` are left out, with all that is only in them. */
export function subexpressions(roots: readonly Expr[], skips?: (expr: Expr) => boolean): Expr[] {
  const seen = new Set<Expr>();
  const visit = (expr: Expr): void => {
    if (seen.has(expr) || skips?.(expr)) return;
    expr.args.forEach(visit);
    seen.add(expr);
  };
  roots.forEach(visit);
  return [...seen];
}

/** What a kernel evaluates itself. A size may have a long history, which a walk of each node should not repeat. */
export const kernelParts = (roots: readonly Expr[]): Expr[] => subexpressions(roots, (expr) => expr.onHost);

export const readsIn = (roots: readonly Expr[]): Read[] => kernelParts(roots).filter((expr) => expr.kind === "read");

/** An expression with more parts than this is given a name wherever it is written out. */
const MAX_SPELLED_PARTS = 32;
const partCounts = new WeakMap<Expr, number>();

function partsIn(expr: Expr): number {
  const count = partCounts.get(expr) ?? expr.args.reduce((total, arg) => total + partsIn(arg), 1);
  partCounts.set(expr, count);
  return count;
}

/** Whether it is a host expression that is too long to write out at each use. */
export const isLong = (expr: Expr): boolean => expr.onHost && partsIn(expr) > MAX_SPELLED_PARTS;

const variableSets = new WeakMap<Expr, ReadonlySet<Variable>>();

/** The free variables of an expression. */
export function variablesIn(expr: Expr): ReadonlySet<Variable> {
  const known = variableSets.get(expr);
  if (known) return known;
  const found = new Set<Variable>(expr.kind === "variable" ? [expr] : []);
  for (const arg of expr.args) for (const used of variablesIn(arg)) found.add(used);
  if (expr.kind === "iterate") for (const bound of expr.state) found.delete(bound);
  variableSets.set(expr, found);
  return found;
}

export const dependsOn = (expr: Expr, index: Variable): boolean => variablesIn(expr).has(index);

/** How far `expr` moves when `step` grows by one, if that is the same for every `step`. */
export function strideOf(expr: Expr, step: Expr): Expr | undefined {
  if (expr === step) return ONE;
  const mentions = (part: Expr): boolean =>
    step.kind === "variable" ? dependsOn(part, step) : subexpressions([part]).includes(step);
  if (!mentions(expr)) return ZERO;
  if (expr.kind !== "polynomial" || expr.args.some((factor) => factor !== step && mentions(factor))) return undefined;
  const stride = differenceOf(substitute(expr, step, sumOf([step, ONE])), expr);
  return mentions(stride) ? undefined : stride;
}

/** Work per evaluation, with an addition as 1. Subscripts and what the host evaluates are free. */
export function costOf(roots: readonly Expr[]): number {
  const weigh = (expr: Expr): number =>
    expr.kind === "op" ? (expr.op.cost ?? 1) : expr.kind === "iterate" ? 200 : expr.kind === "cast" ? 1 : 0;
  return kernelParts(roots).reduce((total, expr) => total + weigh(expr), 0);
}
