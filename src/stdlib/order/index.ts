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
  compute,
  fail,
  op,
  productOf,
  reduce,
  reshaped,
} from "../../compiler/trace/index.js";
import { isComplex } from "../../ir/dtype.js";
import type { Tensor } from "../../runtime/tensor.js";
import type { Operand } from "../elementwise.js";
import { type ReduceOptions, type Reduction, reducedSizes } from "../reductions.js";
import { type Groups, mediansOf } from "./selection.js";
import { sortedBy } from "./sort.tensor.js";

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
export const argsort = sorting("argsort", (x, axis) => [compute(x.sizes, (at) => cast(at[axis], "int64"), x.split)]);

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
