/** Numbers that are known exactly, known only by a bound, or not known. */
import { evaluatorOf } from "../../backends/host.js";
import { isBigInteger } from "../../ir/dtype.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { variablesIn } from "../../ir/traverse.js";
import { USUAL_CACHE_BYTES } from "../../runtime/calls/host.js";

export interface Figure {
  /** Unknown if it depends on a size that was not given, or on data without any bound. */
  readonly value: number | undefined;
  readonly isUpperBound: boolean;
}

export const exactly = (value: number | undefined): Figure => ({ value, isUpperBound: false });
export const atMost = (value: number | undefined): Figure => ({ value, isUpperBound: true });

export function combined(figures: readonly Figure[], combine: (...values: number[]) => number): Figure {
  const values = figures.map(({ value }) => value);
  return {
    value: values.every((value) => value !== undefined) ? combine(...values) : undefined,
    isUpperBound: figures.some(({ isUpperBound }) => isUpperBound),
  };
}

export const sumOf = (figures: readonly Figure[]): Figure =>
  figures.reduce((total, figure) => combined([total, figure], (a, b) => a + b), exactly(0));
export const largest = (figures: readonly Figure[]): Figure => figures.reduce((a, b) => combined([a, b], Math.max));

interface Evaluator {
  readonly variables: readonly Variable[];
  readonly evaluate: (...args: unknown[]) => unknown[];
}

const evaluators = new WeakMap<Expr, Evaluator>();

/** The values of a program's host variables on one rank. */
export class Scalars {
  readonly #figures: Map<Variable, Figure>;

  constructor(
    given: Iterable<readonly [Variable, number]>,
    readonly rank: number,
    readonly ranks: number,
  ) {
    this.#figures = new Map([...given].map(([variable, value]) => [variable, exactly(value)]));
  }

  set(variable: Variable, figure: Figure): void {
    this.#figures.set(variable, figure);
  }

  /** A bound stands in for its variable, which is right for sizes and byte counts, as those only grow with it. */
  figureOf(expr: Expr, rank = this.rank): Figure {
    if (!evaluators.has(expr)) {
      const variables = [...variablesIn(expr)];
      evaluators.set(expr, { variables, evaluate: evaluatorOf([expr], variables) });
    }
    const { variables, evaluate } = evaluators.get(expr) as Evaluator;
    const asType = (value: number, at: number): unknown =>
      variables[at].type === "bool" ? value !== 0 : isBigInteger(variables[at].type) ? BigInt(value) : value;
    return combined(
      variables.map((variable) => this.#figures.get(variable) ?? exactly(undefined)),
      (...values) =>
        Number(
          evaluate({ rank, ranks: this.ranks, threads: 1, cacheBytes: USUAL_CACHE_BYTES }, ...values.map(asType))[0],
        ),
    );
  }

  truthOf(condition: Expr): boolean | undefined {
    const { value, isUpperBound } = this.figureOf(condition);
    return value === undefined || isUpperBound ? undefined : value !== 0;
  }
}
