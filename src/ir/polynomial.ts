/** Index arithmetic in a normal form, so that equal sizes are one object and a stride can be read off an offset. */
import { type Expr, type Term, ONE, ZERO, int, intern } from "./expr.js";

export function termsOf(expr: Expr): readonly Term[] {
  if (expr.kind === "polynomial") return expr.terms;
  if (expr.kind !== "constant") return [{ coefficient: 1, factors: [expr] }];
  return expr === ZERO ? [] : [{ coefficient: Number(expr.value), factors: [] }];
}

export function fromTerms(given: readonly Term[]): Expr {
  const merged = new Map<string, Term>();
  for (const term of given) {
    const factors = term.factors.length > 1 ? term.factors.toSorted(compareExprs) : term.factors;
    const key = factorKey(factors);
    merged.set(key, { coefficient: term.coefficient + (merged.get(key)?.coefficient ?? 0), factors });
  }
  const terms = [...merged.values()].filter((term) => term.coefficient !== 0).sort(compareTerms);
  if (terms.length === 0) return ZERO;
  if (terms.length === 1) {
    const [{ coefficient, factors }] = terms;
    if (factors.length === 0) return int(coefficient);
    if (factors.length === 1 && coefficient === 1) return factors[0];
  }
  const detail = terms.map((term) => `${term.coefficient}*${factorKey(term.factors)}`).join("+");
  return intern({ kind: "polynomial", terms }, "index", [...new Set(terms.flatMap((term) => term.factors))], detail);
}

const factorKey = (factors: readonly Expr[]): string => factors.map((factor) => factor.id).join("*");

export const sumOf = (parts: readonly Expr[]): Expr => fromTerms(parts.flatMap(termsOf));

export function productOf(parts: readonly Expr[]): Expr {
  const times = (a: Expr, b: Expr): Expr =>
    fromTerms(
      termsOf(a).flatMap((left) =>
        termsOf(b).map((right) => ({
          coefficient: left.coefficient * right.coefficient,
          factors: [...left.factors, ...right.factors],
        })),
      ),
    );
  return parts.length === 0 ? ONE : parts.reduce(times);
}

export const differenceOf = (a: Expr, b: Expr): Expr => sumOf([a, productOf([b, int(-1)])]);

/** Splits `expr` into `quotient * divisor + rest`, by taking the terms that a one-term divisor divides. */
export function divideTerms(expr: Expr, divisor: Expr): { quotient: Expr; rest: Expr } {
  const divisorTerms = termsOf(divisor);
  if (expr === divisor && divisor !== ZERO) return { quotient: ONE, rest: ZERO };
  if (divisorTerms.length !== 1) return { quotient: ZERO, rest: expr };
  const quotient: Term[] = [];
  const rest: Term[] = [];
  for (const term of termsOf(expr)) {
    const divided = divideTerm(term, divisorTerms[0]);
    if (divided) quotient.push(divided);
    else rest.push(term);
  }
  return { quotient: fromTerms(quotient), rest: fromTerms(rest) };
}

function divideTerm(term: Term, divisor: Term): Term | undefined {
  if (term.coefficient % divisor.coefficient !== 0) return undefined;
  const factors = [...term.factors];
  for (const factor of divisor.factors) {
    if (!factors.includes(factor)) return undefined;
    factors.splice(factors.indexOf(factor), 1);
  }
  return { coefficient: term.coefficient / divisor.coefficient, factors };
}

/** The row-major offset of an element. */
export function offsetOf(subscripts: readonly Expr[], shape: readonly Expr[]): Expr {
  return subscripts.reduce((offset, subscript, axis) => sumOf([productOf([offset, shape[axis]]), subscript]), ZERO);
}

/** Terms of outer loops' variables come first, so that their partial sums are loop invariants. The constant is last. */
function compareTerms(a: Term, b: Term): number {
  if (a.factors.length === 0 || b.factors.length === 0) return b.factors.length - a.factors.length;
  return compareLists(a.factors.toReversed(), b.factors.toReversed());
}

function compareLists(a: readonly Expr[], b: readonly Expr[]): number {
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    if (a[i] !== b[i]) return compareExprs(a[i], b[i]);
  }
  return a.length - b.length;
}

/** An order that depends on structure and on the age of variables, but not on what was interned before. */
export function compareExprs(a: Expr, b: Expr): number {
  if (a === b) return 0;
  const [left, right] = [labelOf(a), labelOf(b)];
  return newestIn(a) - newestIn(b) || (left < right ? -1 : left > right ? 1 : compareLists(a.args, b.args));
}

function labelOf(expr: Expr): string {
  if (expr.kind === "constant") return `${expr.type} ${expr.value}`;
  if (expr.kind === "polynomial") return JSON.stringify(expr.terms.map((term) => shapeOfTerm(term, expr.args)));
  return `${expr.kind === "op" ? expr.op.opName : expr.kind} ${expr.type} ${expr.lanes}`;
}

const shapeOfTerm = (term: Term, factors: readonly Expr[]): number[] => [
  term.coefficient,
  ...term.factors.map((factor) => factors.indexOf(factor)),
];

const newest = new WeakMap<Expr, number>();

function newestIn(expr: Expr): number {
  if (expr.kind === "variable") return expr.id;
  let found = newest.get(expr);
  if (found === undefined) {
    const own = expr.kind === "read" ? expr.source.id : expr.kind === "load" ? expr.memory.id : -1;
    newest.set(expr, (found = Math.max(own, ...expr.args.map(newestIn))));
  }
  return found;
}
