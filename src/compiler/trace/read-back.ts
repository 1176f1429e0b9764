/** Brings single elements to the host. */
import { isInteger } from "../../ir/dtype.js";
import { type Expr, cast, constant, hostVariable } from "../../ir/expr.js";
import type { Value } from "../../ir/graph.js";
import { minimum } from "../../ir/ops/index.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { currentTrace, here } from "./trace.js";
import { type TracedTensor, traced } from "./traced.js";

/** The only element of a tensor, as a host scalar of its dtype. The caller has checked that there is just one. */
export function readBack(tensor: TracedTensor): Expr {
  const element = hostVariable(tensor.value.name || "element", tensor.dtype);
  currentTrace().emit({ kind: "readBack", input: tensor.value, outputs: [element], positions: here() });
  return element;
}

/** Whether it is an integer tensor without axes, which may stand for a whole number. */
export const isWholeTensor = (value: unknown): value is Tensor =>
  value instanceof Tensor && value.ndim === 0 && isInteger(value.dtype);

const indices = new WeakMap<Value, Expr>();

/** Such a tensor as an index. It is the same expression at each use, so that sizes made from it are seen to be equal. */
export function readIndex(given: Tensor): Expr {
  const tensor = traced(given);
  const known = indices.get(tensor.value);
  if (known && currentTrace().sees([known])) return known;
  const element = readBack(tensor);
  // Clamped, so that a huge one cannot wrap into range.
  const signed = element.type === "uint64" ? minimum(element, constant(Number.MAX_SAFE_INTEGER, "uint64")) : element;
  const index = cast(signed, "index");
  indices.set(tensor.value, index);
  return index;
}
