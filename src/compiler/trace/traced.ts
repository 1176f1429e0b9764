/** What the user's code holds while it is traced, in place of tensors and run-time numbers. */
import { type Expr, constant, constantOf, freshId, int, read } from "../../ir/expr.js";
import { type Value, newValue } from "../../ir/graph.js";
import { productOf } from "../../ir/polynomial.js";
import { printExpr } from "../../ir/print.js";
import { substitution, variablesIn } from "../../ir/traverse.js";
import { describe, formatShape } from "../../runtime/arrays/format.js";
import type { Placement, Storage } from "../../runtime/devices/device.js";
import type { HostArray } from "../../runtime/tensors/from-data.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { currentTrace, fail, failWithout } from "./trace.js";

const failOnUnknownSize = (): never =>
  fail("a size that depends on data is needed before it is known", "Await that tensor's ready() first.");

/** A size or `Int` (of type `index`), a `number` (`float64`) or a boolean, known only at run time. */
export class TracedNumber {
  constructor(readonly expr: Expr) {}

  /** Plain JavaScript wants the value. Under `jit` it gets it, and the compilation is then for that value alone. */
  [Symbol.toPrimitive](): number {
    const { specialization } = currentTrace();
    const known = [...(specialization?.values ?? [])].map(([key, value]) => [key, constant(value, key.type)] as const);
    const value = constantOf(substitution(known)(this.expr));
    if (value === undefined) {
      failWithout(
        this.expr,
        `${printExpr(this.expr)} is known only at run time, but its value is needed at compile time`,
        "If it is a parameter, declare it as Static<number>.",
      );
    }
    if (Number.isNaN(value) && this.expr.type === "index") failOnUnknownSize();
    for (const used of variablesIn(this.expr)) specialization?.pinned.add(used);
    return value;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return printExpr(this.expr);
  }

  get [Symbol.toStringTag](): string {
    return "run-time number";
  }
}

/** A host scalar as the user's code sees it: a plain value if it is a constant. It is typed as what it stands for. */
export function fromExpr(expr: Expr): number {
  const value = constantOf(expr);
  const held = value === undefined ? new TracedNumber(expr) : expr.type === "bool" ? value === 1 : value;
  return held as number;
}

/** A number, boolean or run-time number as a host scalar. Whole numbers are indices. */
export function toExpr(value: number | boolean | TracedNumber): Expr {
  if (value instanceof TracedNumber) return value.expr;
  if (typeof value === "boolean") return constant(value, "bool");
  return Number.isSafeInteger(value) && !Object.is(value, -0) ? int(value) : constant(value, "float64");
}

/** Assignment gives it another `value`, of the same dtype, shape and split. */
export class TracedTensor extends Tensor {
  constructor(
    public value: Value,
    /** When it came into being, in the order of `freshId`. */
    readonly born = freshId(),
  ) {
    super(value.dtype, value.shape.map(fromExpr), value.split, undefined as never, undefined);
  }

  /** The shape, as expressions. */
  get sizes(): readonly Expr[] {
    return this.value.shape;
  }

  /** The element at these subscripts. */
  element(subscripts: readonly Expr[]): Expr {
    return read(this.value, subscripts);
  }

  override get size(): number {
    return fromExpr(productOf(this.sizes));
  }

  override get placement(): Placement {
    return fail("a compiled function does not know its device or its ranks");
  }

  override get storage(): Storage {
    return fail(
      "the elements of a tensor cannot be read inside a compiled function",
      "Return the tensor and read it outside. A one-element tensor can be a condition as it is.",
    );
  }

  override toString(): string {
    return `Tensor ${this.dtype} ${formatShape(this.sizes.map(printExpr))}, being traced`;
  }
}

/** Data from outside, as a hidden parameter of the function that is being traced. */
export function capture(data: Tensor | HostArray): TracedTensor {
  const trace = currentTrace();
  const known = data instanceof Tensor ? trace.standIns.get(data) : undefined;
  if (known) return known;
  let value = trace.captures.get(data);
  if (!value) {
    if (data.shape.some(Number.isNaN)) failOnUnknownSize();
    value = newValue({
      dtype: data.dtype,
      shape: data.shape.map(int),
      split: data instanceof Tensor ? data.split : null,
    });
    trace.captures.set(data, value);
    if (data.defaulted) trace.defaulted.set(value, data.defaulted);
    trace.define([value], trace.root);
  }
  if (!(data instanceof Tensor)) return new TracedTensor(value);
  const standIn = trace.admit(data, value, new TracedTensor(value, -1));
  trace.standIns.set(data, standIn);
  return standIn;
}

/** An equal tensor that is an object of its own. It records nothing. */
export const copyOf = (tensor: Tensor): TracedTensor => new TracedTensor(traced(tensor).value);

/** A tensor of this trace, or one from outside that it then captures. `what` names it in an error. */
export function traced(tensor: unknown, what = "the operand"): TracedTensor {
  if (tensor instanceof TracedTensor) return tensor;
  return tensor instanceof Tensor ? capture(tensor) : fail(`${what} must be a tensor, but it is ${describe(tensor)}`);
}

/** Gives a tensor the name of the variable that holds it, unless it has a name already. */
export function nameAs(name: string, held: unknown): void {
  if (held instanceof TracedTensor) held.value.name ||= name;
}
