/** Functions that arrange elements anew. Each is an index expression, which fuses into whatever reads it. */
import { libraryFunction } from "../compiler/compiled.js";
import {
  type Expr,
  ONE,
  type TracedTensor,
  ZERO,
  asTensor,
  axesArgument,
  axisArgument,
  broadcastElement,
  cast,
  check,
  compute,
  fail,
  message,
  namedIfLong,
  op,
  productOf,
  promoteAll,
  reshaped,
  sameSize,
  shapeArgument,
  totalSize,
  traced,
  wholeNumber,
} from "../compiler/trace/index.js";
import type { DType } from "../ir/dtype.js";
import { describe } from "../runtime/arrays/format.js";
import type { Tensor } from "../runtime/tensors/tensor.js";
import { type Shape, stretch } from "./creation.js";
import type { Operand } from "./elementwise.js";

export interface AxisOptions {
  readonly axis?: number;
}

export interface AxesOptions {
  readonly axis?: number | readonly number[];
}

/** The same elements in another shape. One size may be -1, for what is left. @example reshape(arange(4), [2, -1]) // [[0, 1], [2, 3]] */
export const reshape = libraryFunction<(x: Operand, shape: Shape) => Tensor>(
  { name: "reshape", operands: ["x", "shape"], isConstant: (value) => value === -1 },
  (operand: Operand, shape: Shape) => {
    const x = asTensor(operand, "reshape");
    const given = (Array.isArray(shape) ? shape : [shape]) as readonly number[];
    const open = given.indexOf(-1);
    if (open !== given.lastIndexOf(-1)) fail("reshape takes at most one size of -1");
    const known = shapeArgument(given.filter((size) => size !== -1));
    const [total, rest] = [productOf(x.sizes), productOf(known)];
    const text = message`reshape cannot make the shape ${given.map((size) => wholeNumber(size, "a size"))} from ${total} elements, as ${x}`;
    check(open < 0 ? op.equal(total, rest) : op.and(op.less(0, rest), op.equal(op.remainder(total, rest), 0)), text);
    return reshaped(x, open < 0 ? known : known.toSpliced(open, 0, op.exactQuotient(total, rest)));
  },
);

/** The axes in another order, by default reversed. @example transpose(tensor([[1, 2]])) // [[1], [2]] */
export const transpose = libraryFunction<(x: Operand, axes?: readonly number[]) => Tensor>(
  { name: "transpose", operands: ["x", "axes?"], isConstant: (_, path) => path.startsWith("axes") },
  (operand: Operand, axes: readonly number[] | undefined) => {
    const x = asTensor(operand, "transpose");
    const order = axes === undefined ? axesArgument(undefined, x.ndim).reverse() : axesArgument(axes, x.ndim);
    if (order.length !== x.ndim) fail(`transpose needs each of the ${x.ndim} axes once, but was given ${order.length}`);
    return compute(
      order.map((axis) => x.sizes[axis]),
      (at) => x.element(x.sizes.map((_, axis) => at[order.indexOf(axis)])),
    );
  },
);

/** Repeats axes of size 1, and adds axes in front. @example broadcastTo(tensor([1, 2]), [2, 2]) // [[1, 2], [1, 2]] */
export const broadcastTo = libraryFunction<(x: Operand, shape: Shape) => Tensor>(
  { name: "broadcastTo", operands: ["x", "shape"] },
  (operand: Operand, shape: Shape) => {
    const [x, sizes] = [asTensor(operand, "broadcastTo"), shapeArgument(shape)];
    stretch("broadcastTo", x, sizes);
    return compute(sizes, (at) => broadcastElement(x, at, sizes));
  },
);

/** Adds axes of size 1, at these places of the result. @example expandDims(tensor([1, 2]), { axis: 1 }) // [[1], [2]] */
export const expandDims = libraryFunction<(x: Operand, options?: AxesOptions) => Tensor>(
  { name: "expandDims", operands: ["x"], options: ["axis"] },
  (operand: Operand, { axis = 0 }: AxesOptions) => {
    const x = asTensor(operand, "expandDims");
    const added = axesArgument(axis, x.ndim + [axis].flat().length).sort((a, b) => a - b);
    const shape = added.reduce((sizes, at) => sizes.toSpliced(at, 0, ONE), [...x.sizes]);
    return compute(shape, (at) => x.element(at.filter((_, place) => !added.includes(place))));
  },
);

/** Drops axes of size 1: those named, or else all that are known to be 1. @example squeeze(tensor([[1, 2]])) // [1, 2] */
export const squeeze = libraryFunction<(x: Operand, options?: AxesOptions) => Tensor>(
  { name: "squeeze", operands: ["x"], options: ["axis"] },
  (operand: Operand, { axis }: AxesOptions) => {
    const x = asTensor(operand, "squeeze");
    const dropped = axesArgument(axis, x.ndim).filter((at) => axis !== undefined || x.sizes[at] === ONE);
    for (const at of dropped)
      sameSize(x.sizes[at], ONE, message`squeeze can drop only an axis of size 1, not axis ${at}, as ${x}`);
    const kept = axesArgument(undefined, x.ndim).filter((at) => !dropped.includes(at));
    return compute(
      kept.map((at) => x.sizes[at]),
      (at) => x.element(x.sizes.map((_, place) => at[kept.indexOf(place)] ?? ZERO)),
    );
  },
);

/** The tensors of a list, which must have one rank. */
function tensorList(caller: string, list: unknown): TracedTensor[] {
  if (!Array.isArray(list)) fail(`${caller} takes an array of tensors, but was given ${describe(list)}`);
  if (list.length === 0) fail(`${caller} needs at least one tensor, but the array is empty`);
  const parts = list.map((part, at) => traced(part, `item ${at} of ${caller}`));
  const odd = parts.find((part) => part.ndim !== parts[0].ndim);
  return odd ? fail(`${caller} needs tensors of one rank, but they have ${parts[0].ndim} and ${odd.ndim} axes`) : parts;
}

/** A kernel joins at most so many tensors. Longer lists go in rounds, whose kernels are alike and so share their code. */
const MAX_JOINED = 16;

/** `shape` gives the sizes of the other axes. */
function joined(parts: readonly TracedTensor[], axis: number, shape: readonly Expr[], dtype: DType): TracedTensor {
  if (parts.length > MAX_JOINED) {
    const groups = Array.from({ length: Math.ceil(parts.length / MAX_JOINED) }, (_, at) =>
      joined(parts.slice(at * MAX_JOINED, (at + 1) * MAX_JOINED), axis, shape, dtype),
    );
    return joined(groups, axis, shape, dtype);
  }
  const lengthOf = (some: readonly TracedTensor[]): Expr => totalSize(some.map((part) => part.sizes[axis]));
  // Halving keeps the choice shallow.
  const element = (some: readonly TracedTensor[], at: readonly Expr[]): Expr => {
    if (some.length === 1) return cast(some[0].element(at), dtype);
    const front = some.slice(0, some.length >> 1);
    // With a name for each sum, a kernel gets one number for it.
    const length = namedIfLong(lengthOf(front), 3);
    const rest = element(some.slice(front.length), at.with(axis, op.sub(at[axis], length)));
    return op.when(op.less(at[axis], length), element(front, at), rest);
  };
  return compute(shape.with(axis, lengthOf(parts)), (at) => element(parts, at));
}

/** Joins tensors along an axis, by default the first. @example concat([tensor([1]), tensor([2, 3])]) // [1, 2, 3] */
export const concat = libraryFunction<(list: readonly Tensor[], options?: AxisOptions) => Tensor>(
  { name: "concat", operands: ["list"], options: ["axis"] },
  (list: readonly Tensor[], options: AxisOptions) => {
    const parts = tensorList("concat", list);
    const axis = axisArgument(options.axis ?? 0, parts[0].ndim);
    const dtype = promoteAll(
      "concat",
      parts.map((part) => part.dtype),
    );
    const shape = parts[0].sizes.map((first, at) =>
      at === axis
        ? first
        : parts.reduce(
            (size, part) =>
              sameSize(
                size,
                part.sizes[at],
                message`concat needs shapes that differ only on axis ${axis}, but ${parts[0]} and ${part}`,
              ),
            first,
          ),
    );
    return joined(parts, axis, shape, dtype);
  },
);

/** Joins tensors of one shape along a new axis, by default the first. @example stack([tensor([1, 2]), tensor([3, 4])]) // [[1, 2], [3, 4]] */
export const stack = libraryFunction<(list: readonly Tensor[], options?: AxisOptions) => Tensor>(
  { name: "stack", operands: ["list"], options: ["axis"] },
  (list: readonly Tensor[], options: AxisOptions) => {
    const parts = tensorList("stack", list);
    const axis = axisArgument(options.axis ?? 0, parts[0].ndim + 1);
    for (const part of parts) {
      const text = message`stack needs tensors of one shape, but ${parts[0]} and ${part}`;
      part.sizes.forEach((size, at) => sameSize(size, parts[0].sizes[at], text));
    }
    return concat(
      parts.map((part) => expandDims(part, { axis })),
      { axis },
    );
  },
);
