/**
 * A few choices of a compilation depend on whether a tensor is large. They are made for the sizes of the call that
 * asks for the program, and that program then serves every call for which they come out alike.
 */
import { type Expr, type Variable, constant, constantOf } from "./expr.js";
import { not } from "./ops/index.js";
import { type Rewrite, substitution } from "./traverse.js";

export class Assumptions {
  /** What must hold of a call, in the order in which it was asked. */
  readonly guards = new Set<Expr>();
  readonly #evaluate: Rewrite;

  constructor(sizes: Iterable<readonly [Variable, number]> = []) {
    this.#evaluate = substitution([...sizes].map(([size, value]) => [size, constant(value, size.type)]));
  }

  /** Either answer must give right results. `otherwise` is for sizes that are not known at the call, or ahead of time. */
  holds(condition: Expr, otherwise: boolean): boolean {
    const value = constantOf(this.#evaluate(condition));
    if (value === undefined) return otherwise;
    if (condition.kind !== "constant") this.guards.add(value ? condition : not(condition));
    return value === 1;
  }
}

/** Asks the assumptions of a graph, which may have none. */
export const assume = (graph: { readonly assumptions?: Assumptions }, condition: Expr, otherwise: boolean): boolean =>
  (graph.assumptions ?? new Assumptions()).holds(condition, otherwise);
