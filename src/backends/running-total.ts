/** A `float32` total stops growing at 2²⁴, and drifts long before. Kahan's summation takes back what each addition lost. */
import { type Combiner, type PlainCombiner, combine } from "../ir/combiner.js";
import { type ScalarType, partOf } from "../ir/dtype.js";
import { type Expr, type Variable, constant } from "../ir/expr.js";
import { add, isfinite, select, sub } from "../ir/ops/index.js";
import type { Builder } from "./builder.js";

export const drifts = (combiner: Combiner, type: ScalarType): boolean =>
  combiner === "sum" && partOf(type) === "float32";

/** The type in which a machine with fast doubles keeps a long total instead. */
export const wideTypeOf = (combiner: Combiner, type: ScalarType): ScalarType =>
  !drifts(combiner, type) ? type : type === "float32" ? "float64" : "complex128";

/** The next total, and how far that lies above the exact one. */
export function addCompensated(total: Expr, excess: Expr, term: Expr): [total: Expr, excess: Expr] {
  const corrected = sub(term, excess);
  const next = add(total, corrected);
  return [next, select(isfinite(next), sub(sub(next, total), corrected), constant(0, term.type))];
}

/** A variable that takes in any number of terms. */
export class RunningTotal {
  readonly #excess: Variable | undefined;

  constructor(
    private readonly code: Builder,
    private readonly combiner: PlainCombiner,
    readonly value: Variable,
  ) {
    if (drifts(combiner, value.type)) [this.#excess] = code.mutable("excess", [constant(0, value.type)], value.lanes);
  }

  add(term: Expr): void {
    const { code, value } = this;
    if (this.#excess) code.assign([value, this.#excess], addCompensated(value, this.#excess, term));
    else code.assign([value], [combine(this.combiner, value, term)]);
  }
}
