/** What a function gives back: its result, and the members of its arguments that it changed. */
import { type Expr, int } from "../../ir/expr.js";
import type { Operand } from "../../ir/graph.js";
import { describe } from "../../runtime/arrays/format.js";
import type { MemberChanges, ResultForm } from "../../runtime/calls/result-form.js";
import type { ParameterType, SparseType } from "../../runtime/calls/signature.js";
import type { TensorType } from "../../runtime/calls/tensor-type.js";
import { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { checkSplit } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { factorOf } from "../sparse/contract.js";
import { resplitMatrix } from "../sparse/cuts.js";
import { isRebuildable } from "../stage/containers.js";
import { tracedIn } from "../stage/escapes.js";
import { withSplit } from "../trace/build.js";
import { message, sameSize } from "../trace/checks.js";
import { fail } from "../trace/trace.js";
import { TracedNumber, TracedTensor, traced } from "../trace/traced.js";

/** An array or object that the function was given, and its members at that time. */
export interface Container {
  readonly object: object;
  readonly before: ReadonlyMap<string, unknown>;
}

export const membersOf = (object: object): Map<string, unknown> =>
  new Map([...Object.entries(object), ...(Array.isArray(object) ? [["length", object.length] as const] : [])]);

const MAX_RESULT_NESTING = 32;

/** Takes the function's result apart, and holds it to its declared type. */
export class Results {
  readonly operands: Operand[] = [];
  /** A member keeps the very object that it is assigned, if the caller has that or gets it in another member. */
  #known: Map<unknown, ResultForm> | undefined;

  constructor(
    private readonly caller: string,
    private readonly named: Map<string, Expr>,
  ) {}

  form(result: unknown, type: ParameterType | undefined, depth = 0): ResultForm {
    if (depth > MAX_RESULT_NESTING) fail(`the result of ${this.caller} is nested too deep, or contains itself`);
    const known = this.#known?.get(result);
    if (known) return known;
    if (result instanceof Tensor) {
      if (this.#known && !(result instanceof TracedTensor)) return { kind: "constant", value: result };
      this.#known?.set(result, { kind: "known", among: "results", place: this.operands.length });
      const { value } = type?.kind === "tensor" ? this.#conform(traced(result), type) : traced(result);
      this.operands.push(value);
      return { kind: "tensor", dtype: value.dtype, split: value.split };
    }
    if (result instanceof CsrMatrix) {
      const { parts, balanced } = type?.kind === "sparse" ? this.#conformSparse(result, type) : result;
      return { kind: "sparse", parts: this.form(parts, undefined, depth + 1), balanced };
    }
    if (result instanceof TracedNumber) {
      this.operands.push(result.expr);
      return { kind: "scalar" };
    }
    if (Array.isArray(result)) {
      const typeAt = (place: number): ParameterType | undefined =>
        type?.kind === "list" ? type.item : type?.kind === "tuple" ? type.items[place] : undefined;
      return { kind: "list", items: Array.from(result, (item, place) => this.form(item, typeAt(place), depth + 1)) };
    }
    if (typeof result !== "object" || result === null) return { kind: "constant", value: result };
    if (!isRebuildable(result)) {
      if (this.#known && !tracedIn(result)) return { kind: "constant", value: result };
      fail(
        `a compiled function returns tensors, plain values, arrays and objects, but ${this.caller} returns ${describe(result)}`,
      );
    }
    const fields = Object.entries(result).map(
      ([key, field]) =>
        [key, this.form(field, type?.kind === "record" ? type.fields[key] : undefined, depth + 1)] as const,
    );
    const prototype = Object.getPrototypeOf(result) as object | null;
    return prototype === Object.prototype || !prototype
      ? { kind: "record", fields }
      : { kind: "record", fields, prototype };
  }

  /** Call it after `form`. `tensors` has the place of each tensor that the function was given. */
  changesTo(containers: readonly Container[], tensors: ReadonlyMap<TracedTensor, number>): MemberChanges[] {
    this.#known = new Map<unknown, ResultForm>([
      ...[...tensors].map(([tensor, place]) => [tensor, { kind: "known", among: "leaves", place }] as const),
      ...containers.map(({ object }, place) => [object, { kind: "known", among: "containers", place }] as const),
    ]);
    return containers.flatMap(({ object, before }, container) => {
      const after = membersOf(object);
      const assigned = [...after]
        .filter(([key, value]) => !before.has(key) || !Object.is(before.get(key), value))
        .map(([key, value]) => [key, this.form(value, undefined)] as const);
      const deleted = [...before.keys()].filter((key) => !after.has(key));
      return assigned.length + deleted.length > 0 ? [{ container, assigned, deleted }] : [];
    });
  }

  #conformSparse(result: CsrMatrix, { dtype, shape, split = result.split }: SparseType): CsrMatrix {
    this.#conform(factorOf(result), { kind: "tensor", dtype, shape });
    return split === result.split ? result : resplitMatrix(result, split === null ? null : 0);
  }

  #conform(result: TracedTensor, { dtype, shape, split }: TensorType): TracedTensor {
    const promise = `${this.caller} is declared to return`;
    if (dtype !== undefined && result.dtype !== dtype) fail(`${promise} ${dtype}, but it returns ${result.dtype}`);
    if (shape) {
      const text = message`${promise} shape [${shape.map((size) => size ?? "number").join(", ")}], but it returns ${result.sizes}`;
      if (shape.length !== result.ndim) sameSize(int(shape.length), int(result.ndim), text);
      shape.forEach((size, axis) => {
        if (typeof size === "string" && !this.named.has(size)) this.named.set(size, result.sizes[axis]);
        if (size !== null)
          sameSize(typeof size === "number" ? int(size) : (this.named.get(size) as Expr), result.sizes[axis], text);
      });
    }
    return split === undefined ? result : withSplit(result, checkSplit(split, result.ndim));
  }
}
