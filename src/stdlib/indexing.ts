/** Slices, and subscripts that come from data. */
import { libraryFunction } from "../compiler/compiled.js";
import { readElements } from "../compiler/subscripts/access.js";
import { subscriptsInSpecs, takesSubscripts } from "../compiler/subscripts/subscript.js";
import {
  type Expr,
  ZERO,
  asTensor,
  axesOver,
  axisArgument,
  broadcastElement,
  cast,
  castTo,
  commonDType,
  compute,
  copyOf,
  fail,
  indicesOf,
  isTracing,
  lookup,
  op,
  productOf,
  reshaped,
  scatter,
  substitution,
  traced,
  weakScalar,
} from "../compiler/trace/index.js";
import type { DType } from "../ir/dtype.js";
import { describe } from "../runtime/arrays/format.js";
import { withoutOptions } from "../runtime/tensors/options.js";
import { Tensor } from "../runtime/tensors/tensor.js";
import { stretch } from "./creation.js";
import type { Operand } from "./elementwise.js";
import type { AxisOptions } from "./shape.js";
import type { NumericSpec, Subscripted } from "./subscripted.js";

type Bound = number | Tensor | null;

/**
 * An index, null for a whole axis, a range, NumPy's text such as `"::2, -1"`, a mask, or a tensor of indices.
 * Negative numbers count from the end, and null leaves an end of a range open.
 */
export type SliceSpec = Bound | string | readonly [start: Bound, stop?: Bound, step?: Bound];

/**
 * The elements that subscripts name, as a tensor of its own. In a `.tensor.ts` file, brackets do the same.
 * @example
 * const x = reshape(arange(6), [2, 3]);
 * slice(x, 1, [1, null]); // [4, 5]
 * slice(x, "::-1, -1"); // [5, 2]
 * slice(x, greater(x, 3)); // [4, 5]
 * slice(x, ":", tensor([2n, 0n])); // [[2, 0], [5, 3]]
 */
export function slice(x: Tensor, ...subscripts: NumericSpec[]): Tensor;
export function slice<D extends DType, Ndim extends number, const Subscripts extends readonly SliceSpec[]>(
  x: Tensor<D, Ndim>,
  ...subscripts: Subscripts
): Subscripted<D, Ndim, Subscripts>;
export function slice(x: Tensor, ...subscripts: SliceSpec[]): Tensor {
  return readElements(x, [subscriptsInSpecs(subscripts)]);
}

takesSubscripts.add(slice);

/**
 * An equal tensor. Assigning into either does not change the other, and the elements are copied only then.
 * @example
 * const x = tensor([1, 2]);
 * copy(x).set(9, 0);
 * x; // [1, 2]
 */
export const copy = withoutOptions("copy", <T extends Tensor>(x: T): T => {
  if (!(x instanceof Tensor)) fail(`the operand of copy must be a tensor, but it is ${describe(x)}`);
  return (isTracing() ? copyOf(x) : x.held()) as T;
});

/**
 * The elements at `indices` along an axis, or of the flattened tensor if there is none. Negative ones count from the end.
 * @example take(tensor([10, 20, 30]), tensor([2n, 0n])) // [30, 10]
 */
export const take = libraryFunction<(x: Tensor, indices: Tensor | number, options?: AxisOptions) => Tensor>(
  { name: "take", operands: ["x", "indices"], options: ["axis"] },
  (operand: Tensor, indices: Tensor | number, options: AxisOptions) => {
    const given = traced(operand, "the operand of take");
    const x = options.axis === undefined && given.ndim !== 1 ? reshaped(given, [productOf(given.sizes)]) : given;
    const axis = axisArgument(options.axis ?? 0, x.ndim);
    if (!(indices instanceof Tensor)) return slice(x, ...new Array<null>(axis).fill(null), indices);
    const ids = traced(indices);
    const axes = axesOver(x.sizes.toSpliced(axis, 1, ...ids.sizes));
    const { subscript, valid } = lookup(ids.element(indicesOf(axes).slice(axis, axis + ids.ndim)), axes, x.sizes[axis]);
    return compute(axes, (at) => op.when(valid, x.element(at.toSpliced(axis, ids.ndim, subscript)), 0));
  },
);

/**
 * `target`, with each of `rows` added to the row that its index names. The rows broadcast, and indices may repeat.
 * @example scatterAdd(zeros([3]), tensor([0n, 2n, 0n]), 1) // [2, 0, 1]
 */
export const scatterAdd = libraryFunction<(target: Tensor, indices: Tensor, rows: Operand) => Tensor>(
  { name: "scatterAdd", operands: ["target", "indices", "rows"] },
  (given: Tensor, indices: Tensor, added: Operand) => {
    const [start, ids] = [traced(given, "the target of scatterAdd"), traced(indices, "the indices of scatterAdd")];
    if (start.ndim === 0) fail("the target of scatterAdd needs at least one axis");
    const strong = ({ dtype }: Tensor): { expr: Expr; weak: false } => ({ expr: cast(ZERO, dtype), weak: false });
    const dtype = commonDType("scatterAdd", [
      strong(start),
      added instanceof Tensor ? strong(added) : weakScalar(added),
    ]);
    const [target, rows] = [castTo(start, dtype), asTensor(added, "scatterAdd", dtype)];
    const shape = [...ids.sizes, ...target.sizes.slice(1)];
    stretch("scatterAdd", rows, shape);
    const idAxes = axesOver(ids.sizes);
    const { subscript, valid } = lookup(ids.element(indicesOf(idAxes)), idAxes, target.sizes[0]);
    return scatter("sum", target, shape, (at) => {
      const place = substitution(idAxes.map(({ index }, axis) => [index, at[axis]]));
      return {
        subscripts: [place(subscript), ...at.slice(ids.ndim)],
        guard: place(valid),
        term: cast(broadcastElement(rows, at, shape), dtype),
      };
    });
  },
);
