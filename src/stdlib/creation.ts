/** Functions that make tensors. */
import { libraryFunction } from "../compiler/compiled.js";
import {
  type Expr,
  TracedNumber,
  type TracedTensor,
  asTensor,
  broadcastElement,
  broadcastShapes,
  capture,
  cast,
  castTo,
  check,
  commonDType,
  compute,
  convert,
  elementScalar,
  fail,
  isTracing,
  message,
  op,
  productOf,
  sameSize,
  shapeArgument,
  staticArgument,
  traced,
  weakScalar,
  wholeNumber,
  withSplit,
} from "../compiler/trace/index.js";
import { type DType, isInexact, isInteger } from "../ir/dtype.js";
import { defaultFloat } from "../runtime/tensors/default-float.js";
import {
  type TensorData,
  type TensorOptions,
  tensor as tensorOnDevice,
  tensorOptions,
  toHostArray,
} from "../runtime/tensors/from-data.js";
import type { DTypeOf, RankOf } from "../runtime/tensors/inferred.js";
import {
  type CreationOptions,
  checkDType,
  checkOptions,
  checkSplit,
  creationOptions,
} from "../runtime/tensors/options.js";
import { Tensor } from "../runtime/tensors/tensor.js";
import type { Operand } from "./elementwise.js";

export type Shape = number | readonly number[];

export const splitOption = (options: CreationOptions, rank: number): number | null =>
  checkSplit(staticArgument(options.split, "split"), rank);
export const dtypeOption = (options: { readonly dtype?: DType }, otherwise: DType): DType =>
  options.dtype === undefined ? otherwise : checkDType(options.dtype);

/**
 * A tensor with a copy of `data`. Numbers give `float32`, bigints `int64`, booleans `bool`, and a typed array keeps
 * its type.
 * @example tensor([[1, 2], [3, 4]], { split: 0 }) // [[1, 2], [3, 4]]
 */
export function tensor<Data extends TensorData, D extends DType = never, const Sizes extends readonly number[] = never>(
  data: Data,
  options?: TensorOptions<D> & { readonly shape?: Sizes },
): Tensor<DTypeOf<Data, D>, RankOf<Data, D, Sizes>>;
export function tensor(data: TensorData, options: TensorOptions = {}): Tensor {
  if (!isTracing()) return tensorOnDevice(data, options);
  checkOptions("tensor", options, tensorOptions);
  if ("isSplit" in options) fail("isSplit is for data from outside a compiled function");
  let made: TracedTensor;
  if (data instanceof TracedNumber) {
    const shape = shapeArgument(options.shape ?? []);
    check(op.equal(productOf(shape), 1), message`one number cannot fill the shape ${shape}`);
    made = filled("tensor", shape, data as unknown as number, { dtype: options.dtype });
  } else {
    const array = toHostArray(data, options);
    made = capture({ ...array, data: array.data.slice() });
  }
  return withSplit(made, splitOption(options, made.ndim));
}

function filled(caller: string, shape: readonly Expr[], value: Operand, options: CreationOptions): TracedTensor {
  const split = splitOption(options, shape.length);
  if (!(value instanceof Tensor)) {
    const scalar = elementScalar(value, `the value of ${caller}`);
    const dtype = dtypeOption(options, commonDType(caller, [scalar]));
    return compute(shape, () => convert(scalar, dtype), split);
  }
  const source = traced(value);
  stretch(caller, source, shape);
  return compute(shape, (at) => cast(broadcastElement(source, at, shape), dtypeOption(options, source.dtype)), split);
}

/** Requires `source` to broadcast to just this shape. */
export function stretch(caller: string, source: TracedTensor, shape: readonly Expr[]): void {
  const text = message`${caller} cannot broadcast to ${shape}, as ${source}`;
  const common = broadcastShapes([source.sizes, shape], text);
  check(op.equal(common.length, shape.length), text);
  common.forEach((size, axis) => sameSize(size, shape[axis], text));
}

type Create = <D extends DType = "float32">(shape: Shape, options?: CreationOptions<D>) => Tensor<D>;
type CreateLike = (like: Tensor, options?: CreationOptions) => Tensor;

function constantOf(name: string, value: number): Create {
  return libraryFunction(
    { name, operands: ["shape"], options: creationOptions },
    (shape: Shape, options: CreationOptions) => filled(name, shapeArgument(shape), value, options),
  );
}

function filledLike(caller: string, like: Tensor, value: Operand, options: CreationOptions): TracedTensor {
  const { sizes, dtype, split } = traced(like, `the operand of ${caller}`);
  return filled(caller, sizes, value, {
    dtype: options.dtype ?? dtype,
    split: options.split === undefined ? split : options.split,
  });
}

function constantLike(name: string, value: number): CreateLike {
  return libraryFunction(
    { name, operands: ["like"], options: creationOptions },
    (like: Tensor, options: CreationOptions) => filledLike(name, like, value, options),
  );
}

/** A tensor of zeros. @example zeros([2], { dtype: "int32" }) // [0, 0] */
export const zeros = constantOf("zeros", 0);
/** A tensor of ones. @example ones([1, 2]) // [[1, 1]] */
export const ones = constantOf("ones", 1);
/** A tensor with one value throughout. @example full([2], 7) // [7, 7] */
export const full = libraryFunction<
  <D extends DType = DType>(shape: Shape, value: Operand, options?: CreationOptions<D>) => Tensor<D>
>(
  { name: "full", operands: ["shape", "value"], options: creationOptions },
  (shape: Shape, value: Operand, options: CreationOptions) => filled("full", shapeArgument(shape), value, options),
);

/** Zeros with another tensor's shape, dtype and split. @example zerosLike(tensor([1, 2])) // [0, 0] */
export const zerosLike = constantLike("zerosLike", 0);
/** Ones with another tensor's shape, dtype and split. @example onesLike(tensor([5, 6])) // [1, 1] */
export const onesLike = constantLike("onesLike", 1);
/** One value with another tensor's shape, dtype and split. @example fullLike(tensor([1, 2]), 7) // [7, 7] */
export const fullLike = libraryFunction<(like: Tensor, value: Operand, options?: CreationOptions) => Tensor>(
  { name: "fullLike", operands: ["like", "value"], options: creationOptions },
  (like: Tensor, value: Operand, options: CreationOptions) => filledLike("fullLike", like, value, options),
);

/** The identity matrix, of `n` rows and `m` or else `n` columns. @example eye(2) // [[1, 0], [0, 1]] */
export const eye = libraryFunction<{
  <D extends DType = "float32">(n: number, options?: CreationOptions<D>): Tensor<D, 2>;
  <D extends DType = "float32">(n: number, m: number, options?: CreationOptions<D>): Tensor<D, 2>;
}>(
  { name: "eye", operands: ["n", "m?"], options: creationOptions },
  (n: number, m: number | undefined, options: CreationOptions) =>
    compute(
      shapeArgument([n, m ?? n]),
      ([i, j]) => cast(op.equal(i, j), dtypeOption(options, defaultFloat())),
      splitOption(options, 2),
    ),
);

function hostNumber(value: unknown, what: string): Expr {
  if (value instanceof Tensor) return wholeNumber(value, what);
  if (typeof value !== "number" && !(value instanceof TracedNumber)) fail(`${what} must be a number`);
  return weakScalar(Object.is(value, -0) ? 0 : value).expr;
}

/** `first + i * step`, exactly or else in double precision, and then as the dtype. */
function progression(first: Expr, step: Expr, i: Expr, dtype: DType): Expr {
  if (first.type === "index" && step.type === "index") return cast(op.add(first, op.mul(i, step)), dtype);
  const [start, stride] = [cast(first, "float64"), cast(step, "float64")];
  return cast(op.add(start, op.mul(cast(i, "float64"), stride)), dtype);
}

/**
 * Numbers from `start` up to but without `stop`. With one operand, from 0. Whole numbers give `int32`.
 * @example arange(1, 7, 2) // [1, 3, 5]
 */
export const arange = libraryFunction<{
  <D extends DType = DType>(stop: number, options?: CreationOptions<D>): Tensor<D, 1>;
  <D extends DType = DType>(start: number, stop: number, options?: CreationOptions<D>): Tensor<D, 1>;
  <D extends DType = DType>(start: number, stop: number, step: number, options?: CreationOptions<D>): Tensor<D, 1>;
}>(
  { name: "arange", operands: ["start", "stop?", "step?"], options: creationOptions },
  (from: number, to: number | undefined, by: number | undefined, options: CreationOptions) => {
    const given = (to === undefined ? [0, from, by ?? 1] : [from, to, by ?? 1]).map((value) =>
      hostNumber(value, "an operand of arange"),
    );
    const isWhole = given.every(({ type }) => type === "index");
    const [start, stop, step] = given.map((value) => cast(value, isWhole ? "index" : "float64"));
    check(op.notEqual(step, 0), message`the step of arange cannot be 0`);
    const steps = isWhole ? op.neg(op.floordiv(op.sub(start, stop), step)) : op.ceil(op.div(op.sub(stop, start), step));
    check(op.isfinite(steps), message`arange cannot count from ${start} to ${stop} in steps of ${step}`);
    // A step may be so long that the quotient vanishes, or infinite. The start is in the range all the same.
    const hasStart = op.select(op.less(0, step), op.less(start, stop), op.less(stop, start));
    const count = op.maximum(cast(steps, "index"), isWhole ? 0 : cast(hasStart, "index"));
    const stride = isWhole ? step : op.select(op.less(1, count), step, 0);
    const dtype = dtypeOption(options, isWhole ? "int32" : defaultFloat());
    if (isWhole && isInteger(dtype)) {
      const last = op.add(start, op.mul(op.sub(count, 1), step));
      for (const end of [start, last]) convert({ expr: op.select(op.less(0, count), end, 0), weak: true }, dtype);
    }
    return compute([count], ([i]) => progression(start, stride, i, dtype), splitOption(options, 1));
  },
);

/** `count` evenly spaced numbers, both ends included. @example linspace(0, 1, 3) // [0, 0.5, 1] */
export const linspace = libraryFunction<
  <D extends DType = "float32">(
    start: number,
    stop: number,
    count: number,
    options?: CreationOptions<D>,
  ) => Tensor<D, 1>
>(
  { name: "linspace", operands: ["start", "stop", "count"], options: creationOptions },
  (from: number, to: number, count: number, options: CreationOptions) => {
    const [start, stop] = [from, to].map((value) => cast(hostNumber(value, "an end of linspace"), "float64"));
    const [size] = shapeArgument(count, "the count of linspace");
    const last = op.maximum(op.sub(size, 1), 1);
    const step = op.div(op.sub(stop, start), cast(last, "float64"));
    const dtype = dtypeOption(options, defaultFloat());
    const element = (i: Expr): Expr => op.select(op.equal(i, last), stop, progression(start, step, i, "float64"));
    return compute(
      [size],
      ([i]) => cast(isInexact(dtype) ? element(i) : op.floor(element(i)), dtype),
      splitOption(options, 1),
    );
  },
);

/** The elements as another dtype. Floats become integers by truncating and saturating. @example astype(tensor([1.9]), "int32") // [1] */
export const astype = libraryFunction<<D extends DType>(x: Operand, dtype: D) => Tensor<D>>(
  { name: "astype", operands: ["x", "dtype"] },
  (x: Operand, dtype: DType) => castTo(asTensor(x, "astype", checkDType(dtype)), dtype),
);

/** The same tensor, split on another axis, or on none. @example resplit(tensor([1, 2]), 0) // [1, 2] */
export const resplit = libraryFunction<<T extends Tensor>(x: T, axis: number | null) => T>(
  { name: "resplit", operands: ["x", "axis"], isConstant: () => true },
  (x: Tensor, axis: number | null) =>
    withSplit(traced(x, "the operand of resplit"), splitOption({ split: axis }, x.ndim)),
);
