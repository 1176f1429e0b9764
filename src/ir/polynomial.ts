/** Index arithmetic in a normal form, so that equal sizes are one object and a stride can be read off an offset. */
import { type Expr, type Term, ONE, ZERO, int, intern } from "./expr.js";
import { type ScalarOp, defineScalarOp, integral } from "./scalar-op.js";

export function termsOf(expr: Expr): readonly Term[] {
  if (expr.kind === "polynomial") return expr.terms;
  if (expr.kind !== "constant") return [{ coefficient: 1, factors: [expr] }];
  return expr === ZERO ? [] : [{ coefficient: Number(expr.value), factors: [] }];
}

/** In order, with like terms added up. */
function normalized(given: readonly Term[]): Term[] {
  const sorted = given
    .map((term) => (term.factors.length > 1 ? { ...term, factors: term.factors.toSorted(compareExprs) } : term))
    .sort(compareTerms);
  const merged: Term[] = [];
  for (const term of sorted) {
    const last = merged.at(-1);
    if (last && areLike(last, term))
      merged[merged.length - 1] = { ...term, coefficient: last.coefficient + term.coefficient };
    else merged.push(term);
  }
  return merged.filter((term) => term.coefficient !== 0);
}

export function fromTerms(given: readonly Term[]): Expr {
  const terms = normalized(given);
  if (terms.length === 0) return ZERO;
  if (terms.length === 1) {
    const [{ coefficient, factors }] = terms;
    if (factors.length === 0) return int(coefficient);
    if (factors.length === 1 && coefficient === 1) return factors[0];
  }
  let detail = "";
  const places = new Map<Expr, number>();
  for (const { coefficient, factors } of terms) {
    detail += `+${coefficient}`;
    for (const factor of factors) {
      if (!places.has(factor)) places.set(factor, places.size);
      detail += `*${places.get(factor)}`;
    }
  }
  return intern({ kind: "polynomial", terms }, "index", [...places.keys()], detail);
}

/** Whether two terms differ only in their coefficients. */
export const areLike = ({ factors: a }: Term, { factors: b }: Term): boolean =>
  a.length === b.length && a.every((factor, at) => factor === b[at]);

/** Beyond so many terms, a sum of sizes is named and a product of sums is not multiplied out. */
const MAX_TERMS = 32;

/** A sum that stays whole, as one factor. It is evaluated once, under a name. */
export const named: ScalarOp = defineScalarOp({
  name: "named",
  arity: 1,
  type: integral,
  simplify: (sum) => (termsOf(sum).length <= 1 ? sum : undefined),
  bounds: (range) => range,
});

export const namedIfLong = (size: Expr, most = MAX_TERMS): Expr => (termsOf(size).length > most ? named(size) : size);

/** One term for each product of a kernel's indices, with all that the host knows of it as one named factor. */
function collected(terms: readonly Term[]): Term[] {
  const scales = new Map<Expr, Term[]>();
  for (const { coefficient, factors } of terms) {
    const indices = fromTerms([{ coefficient: 1, factors: factors.filter((factor) => !factor.onHost) }]);
    const scale = { coefficient, factors: factors.filter((factor) => factor.onHost) };
    scales.set(indices, [...(scales.get(indices) ?? []), scale]);
  }
  return [...scales].flatMap(([indices, scale]) => multiplyOut(termsOf(indices), termsOf(named(fromTerms(scale)))));
}

// Much of the compiler's time is spent in these, and `flatMap` is several times slower than a loop.
export function sumOf(parts: readonly Expr[]): Expr {
  const terms: Term[] = [];
  for (const part of parts) terms.push(...termsOf(part));
  return fromTerms(terms);
}

/** Multiplies out terms whose factors may be any index expressions, and interns only the result. */
export function sumOfProducts(products: readonly Term[]): Expr {
  const terms: Term[] = [];
  for (const { coefficient, factors } of products) {
    let expanded: readonly Term[] = [{ coefficient, factors: [] }];
    for (const factor of factors) expanded = times(expanded, termsOf(factor));
    terms.push(...expanded);
  }
  return fromTerms(terms);
}

function times(a: readonly Term[], b: readonly Term[]): readonly Term[] {
  const isTooLong = a.length > 1 && b.length > 1 && a.length * b.length > MAX_TERMS;
  return isTooLong ? multiplyOut(collected(a), collected(b)) : multiplyOut(a, b);
}

function multiplyOut(a: readonly Term[], b: readonly Term[]): readonly Term[] {
  const terms: Term[] = [];
  for (const left of a) {
    for (const right of b) {
      terms.push({ coefficient: left.coefficient * right.coefficient, factors: [...left.factors, ...right.factors] });
    }
  }
  // Like terms are merged as they arise, or a power of a sum would have exponentially many.
  return a.length > 1 && b.length > 1 ? normalized(terms) : terms;
}

export const productOf = (parts: readonly Expr[]): Expr =>
  parts.length === 1 ? parts[0] : sumOfProducts([{ coefficient: 1, factors: parts }]);

export const termsOfDifference = (a: Expr, b: Expr): readonly Term[] =>
  normalized([
    ...termsOf(a),
    ...termsOf(b).map(({ coefficient, factors }) => ({ coefficient: -coefficient, factors })),
  ]);

export const differenceOf = (a: Expr, b: Expr): Expr => fromTerms(termsOfDifference(a, b));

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
  for (let back = 1; back <= Math.min(a.factors.length, b.factors.length); back++) {
    const order = compareExprs(a.factors[a.factors.length - back], b.factors[b.factors.length - back]);
    if (order !== 0) return order;
  }
  return a.factors.length - b.factors.length;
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
  // Ids settle what structure leaves open, since like terms are found by sorting.
  return newestIn(a) - newestIn(b) || compareLabels(a, b) || compareLists(a.args, b.args) || a.id - b.id;
}

function compareLabels(a: Expr, b: Expr): number {
  const left = labelOf(a);
  const right = labelOf(b);
  return left < right ? -1 : left > right ? 1 : 0;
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
