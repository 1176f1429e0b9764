/** Conditions and index ops as linear inequalities, joined by "and" and "or". What cannot be said so is left out. */
import { boundsOf } from "../bounds.js";
import { bitsOf, integerRange, isInexact } from "../dtype.js";
import { type Expr, TRUE, cast, constantOf, int } from "../expr.js";
import * as op from "../ops/index.js";
import { named } from "../polynomial.js";
import { isOp } from "../scalar-op.js";

export type Formula =
  /** `margin >= 0` */
  | { readonly kind: "margin"; readonly margin: Expr }
  | { readonly kind: "all" | "any"; readonly parts: readonly Formula[] };

const all = (...parts: Formula[]): Formula => ({ kind: "all", parts });
const any = (...parts: Formula[]): Formula => ({ kind: "any", parts });
const atMost = (a: Expr | number, b: Expr | number): Formula => ({ kind: "margin", margin: op.sub(b, a) });
const below = (a: Expr | number, b: Expr | number): Formula => atMost(op.add(a, 1), b);
const same = (a: Expr, b: Expr): Formula => all(atMost(a, b), atMost(b, a));

export const isChoice = (expr: Expr): boolean => isOp(expr, op.select) || isOp(expr, op.when);

export const conjunctsOf = (condition: Expr): Expr[] =>
  isOp(condition, op.and) ? condition.args.flatMap(conjunctsOf) : [condition];

/** The same facts and atoms come up in proof after proof. */
function remembered(derive: (expr: Expr) => Formula): (expr: Expr) => Formula {
  const known = new WeakMap<Expr, Formula>();
  return (expr) => {
    if (!known.has(expr)) known.set(expr, derive(expr));
    return known.get(expr) as Formula;
  };
}

const ifTrue = remembered((condition) => consequenceOf(condition, true));
const ifFalse = remembered((condition) => consequenceOf(condition, false));

/** What follows if the condition has this outcome. */
export const formulaOf = (condition: Expr, holds = true): Formula => (holds ? ifTrue : ifFalse)(condition);

function consequenceOf(condition: Expr, holds: boolean): Formula {
  if (condition.kind === "constant") return (condition === TRUE) === holds ? all() : any();
  const [a, b, c] = condition.args;
  if (isOp(condition, op.not)) return formulaOf(a, !holds);
  if (isOp(condition, op.and) || isOp(condition, op.or)) {
    return (isOp(condition, op.and) === holds ? all : any)(formulaOf(a, holds), formulaOf(b, holds));
  }
  if (isChoice(condition)) {
    return any(all(formulaOf(a), formulaOf(b, holds)), all(formulaOf(a, false), formulaOf(c, holds)));
  }
  if (a?.type === "index") {
    if (isOp(condition, op.less)) return holds ? below(a, b) : atMost(b, a);
    if (isOp(condition, op.lessEqual)) return holds ? atMost(a, b) : below(b, a);
    if (isOp(condition, op.equal) || isOp(condition, op.notEqual)) {
      return isOp(condition, op.equal) === holds ? same(a, b) : any(below(a, b), below(b, a));
    }
  }
  return holds ? atMost(1, cast(condition, "index")) : atMost(cast(condition, "index"), 0);
}

/** What is known of an index expression that is no sum. */
export const definitionOf = remembered((atom) => {
  const [low, high] = rangeOf(atom);
  const range = [low > -Infinity && atMost(int(low), atom), high < Infinity && atMost(atom, int(high))];
  return all(...range.filter((part) => part !== false), meaningOf(atom));
});

function rangeOf(atom: Expr): readonly [number, number] {
  const [source] = atom.args;
  if (atom.kind !== "cast" || isInexact(source.type)) return boundsOf(atom);
  const mask = isOp(source, op.and) ? source.args.map(constantOf).find((bits) => (bits ?? -1) >= 0) : undefined;
  if (mask !== undefined && Number.isSafeInteger(mask)) return [0, mask];
  const [low, high] = integerRange(source.type);
  return bitsOf(source.type) <= 32 ? [Number(low), Number(high)] : boundsOf(atom);
}

function meaningOf(atom: Expr): Formula {
  const [a, b, c] = atom.args;
  if (isOp(atom, op.maximum)) return all(atMost(a, atom), atMost(b, atom), any(atMost(atom, a), atMost(atom, b)));
  if (isOp(atom, op.minimum)) return all(atMost(atom, a), atMost(atom, b), any(atMost(a, atom), atMost(b, atom)));
  if (isChoice(atom)) return any(all(formulaOf(a), same(atom, b)), all(formulaOf(a, false), same(atom, c)));
  if (isOp(atom, named)) return same(atom, a);
  const hasFixedDivisor = b !== undefined && (constantOf(b) ?? 0) > 0;
  if (isOp(atom, op.floordiv) && hasFixedDivisor) {
    return all(atMost(op.mul(atom, b), a), below(a, op.mul(op.add(atom, 1), b)));
  }
  if (isOp(atom, op.remainder)) {
    if (hasFixedDivisor) return same(atom, op.sub(a, op.mul(op.floordiv(a, b), b)));
    return any(atMost(b, 0), all(atMost(0, atom), below(atom, b)));
  }
  return isOp(atom, op.fmod) ? any(below(a, 0), atMost(b, 0), same(atom, op.remainder(a, b))) : all();
}
