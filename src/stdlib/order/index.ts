/** Sorting and medians. Along a split axis, none of them gathers it. */
import { libraryFunction } from "../../compiler/compiled.js";
import {
  type Expr,
  ONE,
  type TracedTensor,
  asTensor,
  axesArgument,
  axisArgument,
  cast,
  check,
  compute,
  fail,
  identityOf,
  message,
  op,
  productOf,
  reduce,
  reshaped,
  traced,
  wholeNumber,
} from "../../compiler/trace/index.js";
import { isComplex } from "../../ir/dtype.js";
import { describe } from "../../runtime/arrays/format.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import type { Operand } from "../elementwise.js";
import { type ReduceOptions, type Reduction, reducedSizes } from "../reductions.js";
import { keyOf } from "./keys.js";
import { type Groups, mediansOf } from "./selection.js";
import { leastPlaces, sortedBy } from "./sort.tensor.js";
import { placesAlong } from "./top.js";

export interface SortOptions {
  /** By default the last. With null, the tensor is flattened first. */
  readonly axis?: number | null;
}

function ordered(caller: string, operand: Operand): TracedTensor {
  const x = asTensor(operand, caller);
  return isComplex(x.dtype) ? fail(`${caller} does not work on ${x.dtype}, which has no order`) : x;
}

function sorting(name: string, carried: (x: TracedTensor, axis: number) => TracedTensor[]) {
  return libraryFunction<(x: Tensor, options?: SortOptions) => Tensor>(
    { name, operands: ["x"], options: ["axis"] },
    (operand: Tensor, options: SortOptions) => {
      const given = ordered(name, operand);
      const x = options.axis === null ? reshaped(given, [productOf(given.sizes)]) : given;
      const axis = axisArgument(options.axis ?? -1, x.ndim);
      return sortedBy([x, ...carried(x, axis)], axis);
    },
  );
}

/** The elements in rising order along an axis, with NaN last. @example sort(tensor([3, 1, 2])) // [1, 2, 3] */
export const sort = sorting("sort", () => []);

/** The indices that sort an axis. Equal elements keep their order. @example argsort(tensor([3, 1, 1])) // [1, 2, 0] */
export const argsort = sorting("argsort", (x, axis) => [placesAlong(x, axis)]);

export interface TopOptions {
  /** By default the last. */
  readonly axis?: number;
  /** Whether to take the greatest elements, as by default, or the least. */
  readonly largest?: boolean;
}

/**
 * The `k` greatest elements along an axis, greatest first, and their indices. NaN is the greatest of all, and the first
 * of equals wins.
 * @example topk(tensor([3, 9, 1, 9]), 3) // [[9, 9, 3], [1, 3, 0]]
 */
export const topk = libraryFunction<(x: Tensor, k: number, options?: TopOptions) => [values: Tensor, indices: Tensor]>(
  { name: "topk", operands: ["x", "k"], options: ["axis", "largest"] },
  (operand: Tensor, count: number, { axis: given = -1, largest = true }: TopOptions) => {
    if (typeof largest !== "boolean") fail(`largest must be true or false, but it is ${describe(largest)}`);
    const x = ordered("topk", operand);
    const [axis, k] = [axisArgument(given, x.ndim), wholeNumber(count, "the k of topk")];
    check(op.within(k, op.add(x.sizes[axis], 1)), message`topk cannot take ${k} of ${x.sizes[axis]} elements`);
    const keys = compute(x.sizes, (at) => {
      const key = keyOf(x.element(at));
      const withNaNLast = op.select(op.isnan(x.element(at)), identityOf("min", key.type), key);
      return largest ? op.not(withNaNLast) : withNaNLast;
    });
    const places = traced(leastPlaces(keys, axis, count));
    const shape = x.sizes.with(axis, k);
    const indices = compute(shape, (at) => places.element(at));
    const values = compute(shape, (at) => x.element(at.with(axis, cast(indices.element(at), "index"))), indices.split);
    return [values, indices];
  },
);

/** The elements that a reduction with these options would fold into one. */
function lanesOf(x: TracedTensor, options: ReduceOptions): Groups {
  const folded = axesArgument(options.axis, x.ndim).sort((a, b) => a - b);
  const kept = [...x.sizes.keys()].filter((axis) => options.keepdims || !folded.includes(axis));
  const shape = kept.map((axis) => (folded.includes(axis) ? ONE : x.sizes[axis]));
  const over = reducedSizes(x, options);
  const subscripts = (lane: readonly Expr[], inner: readonly Expr[]): Expr[] =>
    x.sizes.map((_, axis) => inner[folded.indexOf(axis)] ?? lane[kept.indexOf(axis)]);
  return {
    dtype: x.dtype,
    shape,
    longest: productOf(over),
    sizeOf: () => productOf(over),
    fold: (combiner, term) =>
      reduce(combiner, shape, over, (lane, inner) => term(x.element(subscripts(lane, inner)), lane)),
  };
}

/**
 * The middle element, or the mean of the middle two. NaN wins, and integers give `float32`.
 * @example median(tensor([[1, 9, 2], [4, 4, 8]]), { axis: 1 }) // [2, 4]
 */
export const median = libraryFunction<Reduction>(
  { name: "median", operands: ["x"], options: ["axis", "keepdims"] },
  (operand: Operand, options: ReduceOptions) => {
    const lanes = lanesOf(ordered("median", operand), options);
    const hasNaN = lanes.fold("max", (element) => op.isnan(element));
    const medians = mediansOf(lanes);
    const isUndefined = (lane: Expr[]): Expr => op.or(hasNaN.element(lane), op.equal(lanes.longest, 0));
    return compute(lanes.shape, (lane) => op.select(isUndefined(lane), NaN, medians.element(lane)), hasNaN.split);
  },
);
