/** Makes a method of a user's own functions, and checks what they return when they are compiled in. */
import { type Expr, check, message, op, sameSize, traced } from "../../compiler/trace/index.js";
import { TensorcError } from "../../ir/error.js";
import { describe } from "../../runtime/arrays/format.js";
import { inexactOf } from "../../runtime/tensors/default-float.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { astype } from "../creation.js";
import { type Method, type Metric, kMeans, moveOccupied } from "./methods.tensor.js";

export interface CustomMethod {
  /** From each of `n` points to each of `k` centres, as an `[n, k]` matrix. The inertia is a sum of its values. */
  readonly metric: Metric;
  /** The next `[k, d]` centres. What it gives for an empty cluster is not used. By default, the means. */
  readonly update?: (points: Tensor, labels: Tensor<"int64", 1>, centers: Tensor) => Tensor;
}

function shaped(name: string, result: unknown, wanted: readonly Expr[]): Tensor {
  const matrix = traced(result, `the result of ${name}`);
  const text = message`${name} must return the shape ${wanted}, but it returned ${matrix.sizes}`;
  check(op.equal(matrix.ndim, 2), text);
  wanted.forEach((size, axis) => sameSize(size, matrix.sizes[axis], text));
  return astype(matrix, inexactOf(matrix.dtype));
}

function methodFrom({ metric, update }: CustomMethod): Method {
  const checkedMetric: Metric = (points, centers) =>
    shaped("metric", metric(points, centers), [traced(points).sizes[0], traced(centers).sizes[0]]);
  if (!update) return { ...kMeans, metric: checkedMetric };
  return {
    metric: checkedMetric,
    update(points, partition) {
      const { labels, centers } = partition;
      const moved = update(points, astype(labels, "int64"), centers);
      return moveOccupied(partition, shaped("update", moved, traced(centers).sizes));
    },
  };
}

/** Compilations are found by the identity of functions, so the same two must give the same method. */
const methods = new WeakMap<Metric, WeakMap<object, Method>>();

export function customMethod(given: CustomMethod): Method {
  const { metric, update } = given;
  for (const [name, value] of Object.entries(update === undefined ? { metric } : { metric, update })) {
    if (typeof value !== "function") throw new TensorcError(`${name} must be a function, but it is ${describe(value)}`);
  }
  const known = methods.get(metric) ?? new WeakMap<object, Method>();
  const method = known.get(update ?? kMeans) ?? methodFrom(given);
  methods.set(metric, known.set(update ?? kMeans, method));
  return method;
}
