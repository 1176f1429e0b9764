/**
 * Shifted reads, as `roll`, `pad` and `concat` make them, are loads under comparisons of indices. A row is cut where
 * one of those changes. Within a piece they are all settled, so its loads are contiguous, and mostly need no guard.
 * The cuts are found when the kernel runs, so one loop serves any shifts, in whatever order they fall.
 */
import { type Expr, FALSE, TRUE, type Variable, ZERO, constantOf, load, variable } from "../../ir/expr.js";
import { add, allOf, and, ceildiv, floordiv, less, maximum, minimum, neg, not, select } from "../../ir/ops/index.js";
import { fromTerms, termsOf } from "../../ir/polynomial.js";
import { isOp } from "../../ir/scalar-op.js";
import { costOf, kernelParts, rewriter, strideOf, substitute, substitution, variablesIn } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import { comparisonsIn, conjunctsOf, marginOf, mergingChoices, requirementsIn } from "../guards.js";
import { type Nest, type Range, expressionsIn, loadsIn, mapNest } from "../nest.js";
import type { Point } from "../point.js";

/** How much code, in additions and loads, the versions of a loop may add. A fold's loop is written out more often. */
const SPARE_CODE = { map: 320, fold: 120 };
/** What a version costs besides its body. */
const LOOP_CODE = 12;

/** A comparison that has one answer before `place` and the other from there on. `holds` stands for it in a piece. */
interface Cut {
  readonly comparison: Expr;
  readonly place: Expr;
  readonly holds: Variable;
}

/** A tree of the versions of a loop. */
type Cases =
  | { readonly kind: "loop"; readonly nest: Nest }
  | { readonly kind: "branch"; readonly condition: Expr; readonly sides: readonly [whenTrue: Cases, whenFalse: Cases] };

/** Writes the loops of `piece` over `part` of the row. */
type EmitPiece = (piece: Nest, part: Range) => void;

/** What is evaluated at each step. A fold's stores are too few to matter. */
const bodyOf = (nest: Nest): Expr[] =>
  nest.folds.length > 0 ? nest.folds.map(({ term }) => term) : expressionsIn(nest);
const codeOf = (nest: Nest): number => costOf(bodyOf(nest)) + loadsIn(bodyOf(nest)).length;

/** Tells what needs no load and none of these variables. */
function independentOf(variables: readonly Variable[]): (expr: Expr) => boolean {
  const known = new Map<Expr, boolean>(variables.map((excluded) => [excluded, false]));
  const test = (expr: Expr): boolean => {
    const answer = expr.onHost || (known.get(expr) ?? (expr.kind !== "load" && expr.args.every(test)));
    known.set(expr, answer);
    return answer;
  };
  return test;
}

/** The first condition for which some loads wait, while others wait for its opposite. */
function outermostChoice(required: readonly Expr[]): Expr | undefined {
  const choices = required
    .flatMap((part) => (isOp(part, not) ? part.args : []))
    .filter((choice) => conjunctsOf(choice).every((part) => required.includes(part)));
  const choiceOf = (part: Expr): Expr | undefined =>
    choices.find((choice) => not(choice) === part || conjunctsOf(choice).includes(part));
  return required.map(choiceOf).find((choice) => choice !== undefined);
}

export class Pieces {
  readonly #cuts: readonly Cut[];
  readonly #cases: Cases;
  /** Whether it is the same throughout a piece, and can be evaluated before its loops. */
  readonly #isSettled: (expr: Expr) => boolean;
  #spareCode: number;
  /** Whether the pieces differ from the nest as it was given. */
  readonly isShifted: boolean;

  /** The loops over `inner` will run inside those of a piece, and all others outside. */
  constructor(
    nest: Nest,
    private readonly row: Range,
    inner: readonly Range[] = [],
  ) {
    const states = [
      ...nest.folds.flatMap(({ state }) => state),
      ...kernelParts(expressionsIn(nest)).flatMap((part) => (part.kind === "iterate" ? part.state : [])),
    ];
    this.#isSettled = independentOf([row.index, ...states, ...inner.map(({ index }) => index)]);
    this.#spareCode = nest.folds.length > 0 ? SPARE_CODE.fold : SPARE_CODE.map;
    this.#cuts = comparisonsIn(bodyOf(nest)).flatMap((comparison) => this.#cutBy(comparison) ?? []);
    const settled = mapNest(nest, substitution(this.#cuts.map(({ comparison, holds }) => [comparison, holds])));
    const isGuarded = requirementsIn(bodyOf(nest)).length > 0;
    const merged = isGuarded ? mapNest(settled, mergingChoices(independentOf([row.index, ...states]))) : nest;
    this.#cases = this.#casesOf(merged);
    this.isShifted = this.#cases.kind === "branch" || bodyOf(merged).some((part, at) => part !== bodyOf(nest)[at]);
  }

  #cutBy(comparison: Expr): Cut | undefined {
    const margin = marginOf(comparison);
    const slope = margin && constantOf(strideOf(margin, this.row.index) ?? ZERO);
    if (!margin || !slope) return undefined;
    const atZero = substitute(margin, this.row.index, ZERO);
    if (!this.#isSettled(atZero)) return undefined;
    const place = slope > 0 ? ceildiv(neg(atZero), slope) : add(floordiv(atZero, -slope), 1);
    return { comparison, place, holds: variable("holds", "bool") };
  }

  /** A version for each of the arrays among which it chooses, or else one for the interior, where all guards hold. */
  #casesOf(nest: Nest): Cases {
    const required = requirementsIn(bodyOf(nest)).filter(this.#isSettled);
    const chosen = outermostChoice(required);
    if (chosen) {
      const sides = [TRUE, FALSE].map((answer) => mapNest(nest, substitution([[chosen, answer]])));
      if (this.#affords(nest, sides))
        return { kind: "branch", condition: chosen, sides: [this.#casesOf(sides[0]), this.#casesOf(sides[1])] };
    }
    if (chosen || required.length === 0) return { kind: "loop", nest };
    const interior = mapNest(
      nest,
      substitution(required.map((part) => (isOp(part, not) ? [part.args[0], FALSE] : [part, TRUE]))),
    );
    const needsAll = (part: Expr): boolean =>
      (isOp(part, and) || required.includes(part)) && required.every((one) => conjunctsOf(part).includes(one));
    const edge = mapNest(
      nest,
      rewriter((part) => (part.type === "bool" && needsAll(part) ? FALSE : undefined)),
    );
    if (!this.#affords(nest, [interior, edge])) return { kind: "loop", nest };
    const sides = [
      { kind: "loop", nest: interior },
      { kind: "loop", nest: edge },
    ] as const;
    return { kind: "branch", condition: allOf(required), sides };
  }

  #affords(nest: Nest, [first, second]: readonly Nest[]): boolean {
    const added = LOOP_CODE + Math.max(0, codeOf(first) + codeOf(second) - codeOf(nest));
    if (added > this.#spareCode) return false;
    this.#spareCode -= added;
    return true;
  }

  /** Calls `emit` for each version of the loop, with the part of the row at `outer` that it is to take. */
  forEach(code: Builder, outer: Point, emit: EmitPiece): void {
    const { row } = this;
    if (!this.isShifted && this.#cases.kind === "loop") return emit(this.#cases.nest, row);
    if (this.#cuts.length === 0) {
      return this.#forEachCase(code, outer, this.#cases, [], (nest) => emit(this.#hoisted(code, outer, nest), row));
    }
    const end = code.let("rowEnd", outer.place(row.end));
    const [next] = code.mutable("next", [outer.place(row.start)]);
    const body = code.nested(() => {
      const [start] = code.letAll("pieceStart", [maximum(next, 0)]);
      const answers = this.#cuts.map(({ comparison }) => outer.at(row.index, start).place(comparison));
      const point = outer.with(
        this.#cuts.map(({ holds }) => holds),
        answers,
      );
      this.#forEachCase(code, point, this.#cases, [], (nest, path) => {
        const used = new Set([...path, ...expressionsIn(nest)].flatMap((expr) => [...variablesIn(expr)]));
        const places = this.#cuts.filter(({ holds }) => used.has(holds)).map(({ place }) => outer.place(place));
        const nearest = places.reduce((sofar, place) => minimum(sofar, select(less(start, place), place, end)), end);
        const stop = code.let("pieceEnd", nearest);
        emit(this.#hoisted(code, point, nest), { index: row.index, start, end: stop });
        code.assign([next], [stop]);
      });
    });
    code.add({ kind: "while", test: [], condition: less(next, end), body });
  }

  #forEachCase(
    code: Builder,
    point: Point,
    cases: Cases,
    path: Expr[],
    visit: (nest: Nest, path: Expr[]) => void,
  ): void {
    if (cases.kind === "loop") return visit(cases.nest, path);
    const [whenTrue, whenFalse] = cases.sides.map(
      (side) => () => this.#forEachCase(code, point, side, [...path, cases.condition], visit),
    );
    code.if(point.place(cases.condition), whenTrue, whenFalse);
  }

  /** The nest on the values of its settled conditions and offsets, which are evaluated here. */
  #hoisted(code: Builder, point: Point, nest: Nest): Nest {
    const hoist = rewriter((expr, recur) => {
      if (this.#isSettled(expr)) return code.let(expr.type === "bool" ? "holds" : "shift", point.place(expr));
      if (expr.kind !== "load") return undefined;
      const terms = termsOf(expr.args[0]);
      const settled = terms.filter(({ factors }) => factors.length > 0 && factors.every(this.#isSettled));
      const rest = terms.filter((term) => !settled.includes(term));
      return load(expr.memory, add(recur(fromTerms(settled)), recur(fromTerms(rest))), recur(expr.args[1]));
    });
    return { ...mapNest({ ...nest, axes: [] }, hoist), axes: nest.axes };
  }
}
