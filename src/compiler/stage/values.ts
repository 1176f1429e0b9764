// What a variable can hold in staged code besides JavaScript's own values, tensors and run-time numbers.
import type { DType } from "../../ir/dtype.js";
import type { TensorcError } from "../../ir/error.js";
import type { Expr } from "../../ir/expr.js";
import { printExpr } from "../../ir/print.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import {
  TracedNumber,
  at as locatedAt,
  currentTrace,
  emitCheck,
  fail,
  failWithout,
  fromExpr,
  isTracing,
  isWholeTensor,
  toExpr,
  wholeNumber,
} from "../trace/index.js";
import { contentsOf } from "./containers.js";
import type { Site } from "./positions.js";

/** A variable that has a value only if `isPresent` holds at run time. */
export class Optional {
  constructor(
    readonly name: string,
    readonly isPresent: Expr,
    readonly value: unknown,
    readonly absent: null | undefined,
  ) {}
}

/** A variable whose values on different paths cannot be merged. That is an error only if it is read. */
export class Conflict {
  constructor(readonly error: TensorcError) {}
}

export function isTensor(value: unknown): value is Tensor {
  return value instanceof Tensor;
}

export function isAbsent(value: unknown): value is null | undefined {
  return value === undefined || value === null;
}

/** The value of a variable that is assigned somewhere. */
export function read(at: Site, held: unknown): unknown {
  if (held instanceof Conflict) throw held.error;
  if (!(held instanceof Optional)) return held;
  locatedAt(at, () => emitCheck(held.isPresent, [`${held.name} is ${String(held.absent)} on the path that was taken`]));
  return held.value;
}

/** The whole number that a tensor without axes stands for. Anything else is left as it is. */
export function numberIn(value: unknown, what: string): unknown {
  if (!isTensor(value)) return value;
  if (isTracing()) return fromExpr(wholeNumber(value, what));
  if (isWholeTensor(value)) return Number(value.itemSync());
  return fail(`${what} must be a whole number or an integer tensor without axes, but it is ${describe(value)}`);
}

export function describeTensor({ dtype, shape }: { dtype: DType; shape: readonly (Expr | null)[] }): string {
  return `${dtype}[${shape.map((size) => (size ? printExpr(size) : "?")).join(", ")}]`;
}

export function describe(value: unknown): string {
  if (isTensor(value)) return describeTensor({ dtype: value.dtype, shape: value.shape.map(toExpr) });
  if (value instanceof TracedNumber) return value.expr.type === "bool" ? "a run-time boolean" : "a run-time number";
  if (value instanceof Optional) return `${describe(value.value)} or ${String(value.absent)}`;
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "function") return value.name ? `the function ${value.name}` : "a function";
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value !== "object" || value === null) return String(value);
  return `an object { ${[...contentsOf(value).keys()].slice(0, 8).map(String).join(", ")} }`;
}

/** The value of a run-time number that JavaScript needs now. Only `jit` can give it, by compiling for that value alone. */
export function knownNow(at: Site, value: unknown, use: string): unknown {
  if (!(value instanceof TracedNumber)) return value;
  if (currentTrace().specialization)
    return locatedAt(at, () => (value.expr.type === "bool" ? Number(value) !== 0 : Number(value)));
  const reason = `${printExpr(value.expr)} is known only at run time, so it cannot ${use}`;
  return locatedAt(at, () =>
    failWithout(value.expr, reason, "If it comes from a parameter, declare that as Static<number>."),
  );
}
