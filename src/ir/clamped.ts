/**
 * Reads a size that is made of sums, minima and maxima as a piecewise linear function of one base. That is what slicing
 * and joining make of an axis's length, however often they are repeated.
 */
import { type Expr, type Term, constantOf } from "./expr.js";
import { type Piecewise, addScaled, extremeOf, isManageable, line } from "./piecewise.js";
import { areLike, fromTerms, termsOf } from "./polynomial.js";

export interface Clamped {
  /** Such as `n` or `m + n`. A constant has none. */
  readonly base?: Expr;
  readonly curve: Piecewise;
}

/** Longer sums are not searched, since that takes quadratic time. */
const MAX_TERMS = 24;
const PICKS: Readonly<Record<string, ((a: number, b: number) => number) | undefined>> = {
  minimum: Math.min,
  maximum: Math.max,
};

/** `minimum(a, b)` or `maximum(a, b)` of host indices, if the two have one base. */
export function clampedExtreme(name: string, a: Expr, b: Expr): Clamped | undefined {
  const pick = PICKS[name];
  if (!pick || a.type !== "index" || !a.onHost || !b.onHost) return undefined;
  const left = asClamped(a);
  const right = asClamped(b);
  if (!left || !right || (left.base && right.base && left.base !== right.base)) return undefined;
  const curve = extremeOf(pick, left.curve, right.curve);
  return curve && { base: left.base ?? right.base, curve };
}

const knownExtremes = new WeakMap<Expr, Clamped | undefined>();

function extremeIn({ factors }: Term): Clamped | undefined {
  const [expr] = factors;
  if (factors.length !== 1 || expr.kind !== "op" || expr.args.length !== 2) return undefined;
  if (!knownExtremes.has(expr)) knownExtremes.set(expr, clampedExtreme(expr.op.opName, expr.args[0], expr.args[1]));
  return knownExtremes.get(expr);
}

/** Each way to read a sum as a function of the base of one of its minima or maxima, plus the `rest`. */
export function clampedParts(terms: readonly Term[]): { base: Expr; curve: Piecewise; rest: readonly Term[] }[] {
  if (terms.length > MAX_TERMS) return [];
  const bases = new Set<Expr>();
  for (const term of terms) {
    const base = extremeIn(term)?.base;
    if (base) bases.add(base);
  }
  return [...bases].map((base) => ({ base, ...partOver(base, terms) })).filter(({ curve }) => isManageable(curve));
}

function partOver(base: Expr, terms: readonly Term[]): { curve: Piecewise; rest: readonly Term[] } {
  let curve = line(0, 0);
  const rest: Term[] = [];
  for (const term of terms) {
    const extreme = extremeIn(term);
    if (extreme?.base === base) curve = addScaled(curve, extreme.curve, term.coefficient);
    else if (term.factors.length === 0) curve = addScaled(curve, line(0, 1), term.coefficient);
    else rest.push(term);
  }
  const own = termsOf(base);
  const multiples = own.map(
    (term) => (rest.find((other) => areLike(term, other))?.coefficient ?? 0) / term.coefficient,
  );
  if (multiples.some((multiple) => multiple !== multiples[0])) return { curve, rest };
  return {
    curve: addScaled(curve, line(1, 0), multiples[0]),
    rest: rest.filter((other) => !own.some((term) => areLike(term, other))),
  };
}

const greatestDivisor = (a: number, b: number): number => (b === 0 ? Math.abs(a) : greatestDivisor(b, a % b));

/** Any index is such a function, if only a straight one of itself. There is none where its numbers are huge. */
export function asClamped(expr: Expr): Clamped | undefined {
  const terms = termsOf(expr);
  const whole = clampedParts(terms).find(({ rest }) => rest.length === 0);
  if (whole) return whole;
  const varying = terms.filter(({ factors }) => factors.length > 0);
  const intercept = constantOf(fromTerms(terms.filter(({ factors }) => factors.length === 0))) ?? 0;
  const slope =
    varying.map((term) => term.coefficient).reduce(greatestDivisor, 0) * Math.sign(varying.at(0)?.coefficient ?? 0);
  const curve = line(slope, intercept);
  if (!isManageable(curve)) return undefined;
  if (varying.length === 0) return { curve };
  return { base: fromTerms(varying.map((term) => ({ ...term, coefficient: term.coefficient / slope }))), curve };
}
