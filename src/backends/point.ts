/** Places a nest's expressions at a point of its loops, where one index may be a whole vector. */
import { type Expr, TRUE, type Variable, anyLane, iterateOver, iterationOf, load, variable } from "../ir/expr.js";
import { and } from "../ir/ops/index.js";
import { type Rewrite, rewriter, variablesIn } from "../ir/traverse.js";
import type { Builder } from "./builder.js";
import type { Range, Store } from "./nest.js";

/** The values of a nest's variables somewhere in its loops. Lanes outside `mask` touch no memory. */
export class Point {
  readonly place: Rewrite;

  constructor(
    private readonly bindings: ReadonlyMap<Variable, Expr> = new Map(),
    readonly mask: Expr = TRUE,
  ) {
    this.place = rewriter((expr, recur) => {
      if (expr.onHost) return expr;
      if (expr.kind === "variable") return bindings.get(expr);
      if (expr.kind === "iterate") return this.#placeLoop(expr, expr.state);
      if (expr.kind !== "load") return undefined;
      const [offset, guard] = expr.args.map(recur);
      if (offset.lanes > 1) return load(expr.memory, offset, and(guard, mask));
      return load(expr.memory, offset, guard.lanes > 1 ? anyLane(and(guard, mask)) : guard);
    });
  }

  at(index: Variable, value: Expr, mask: Expr = TRUE): Point {
    return new Point(new Map([...this.bindings, [index, value]]), and(this.mask, mask));
  }

  with(variables: readonly Variable[], values: readonly Expr[]): Point {
    return new Point(new Map([...this.bindings, ...variables.map((key, at) => [key, values[at]] as const)]), this.mask);
  }

  #placeLoop(loop: Expr, oldState: readonly Variable[]): Expr {
    const lanes = Math.max(1, ...[...variablesIn(loop)].map((used) => this.bindings.get(used)?.lanes ?? 1));
    const state = oldState.map(({ name, type }) => variable(name, type, { lanes }));
    const placed = iterationOf(loop.args.map(this.with(oldState, state).place));
    return iterateOver(state, {
      ...placed,
      condition: lanes > 1 ? and(placed.condition, this.mask) : placed.condition,
    });
  }

  store(code: Builder, stores: readonly Store[]): void {
    const placed = stores.map(({ value }) => this.place(value));
    const values = stores.length > 1 ? code.letAll("result", placed) : placed;
    stores.forEach(({ memory, offset, guard }, at) =>
      code.store(memory, this.place(offset), values[at], and(this.place(guard), this.mask)),
    );
  }
}

/** Plain loops over these ranges, the first outermost. */
export function forEachPoint(
  code: Builder,
  outer: Point,
  ranges: readonly Range[],
  body: (point: Point) => void,
): void {
  if (ranges.length === 0) return body(outer);
  const [{ index, start, end }, ...inner] = ranges;
  code.for(index.name, outer.place(start), outer.place(end), 1, (value) =>
    forEachPoint(code, outer.at(index, value), inner, body),
  );
}
