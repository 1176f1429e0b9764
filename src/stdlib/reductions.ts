/** Reductions and scans. */
import {
  type Combiner,
  type Expr,
  ONE,
  type PlainCombiner,
  type TracedTensor,
  applyOp,
  asTensor,
  axesArgument,
  axisArgument,
  broadcastElement,
  cast,
  castTo,
  checkNotEmpty,
  compute,
  fail,
  op,
  productOf,
  reduce,
  reshaped,
  scan,
  weakScalar,
} from "../compiler/trace/index.js";
import {
  type DType,
  accumulatorOf,
  bitsOf,
  isComplex,
  isInexact,
  isInteger,
  isWideInteger,
  partOf,
  unsignedOf,
} from "../ir/dtype.js";
import { inexactOf } from "../runtime/tensors/default-float.js";
import type { Tensor } from "../runtime/tensors/tensor.js";
import { dtypeOption } from "./creation.js";
import type { Operand } from "./elementwise.js";
import { type OutOptions, writingFunction } from "./output.js";

export interface ReduceOptions extends OutOptions {
  /** One axis or several, counted from the end if negative. By default, all. */
  readonly axis?: number | readonly number[] | null;
  /** Keeps each reduced axis, with size 1. */
  readonly keepdims?: boolean;
}

export interface AccumulateOptions extends ReduceOptions {
  /** The dtype of the terms and of the result. */
  readonly dtype?: DType;
}

export type Reduction<Options = ReduceOptions> = (x: Operand, options?: Options) => Tensor;

/** Folds `term` of each element over the axes that the options name. */
function reduceAxes(
  combiner: Combiner,
  x: TracedTensor,
  options: ReduceOptions,
  term = (element: Expr): Expr => element,
): TracedTensor {
  const folded = axesArgument(options.axis, x.ndim).sort((a, b) => a - b);
  const kept = x.sizes.flatMap((_, axis) => (options.keepdims || !folded.includes(axis) ? [axis] : []));
  const shape = kept.map((axis) => (folded.includes(axis) ? ONE : x.sizes[axis]));
  return reduce(combiner, shape, reducedSizes(x, options), (outer, inner) =>
    term(
      x.element(
        x.sizes.map((_, axis) => (folded.includes(axis) ? inner[folded.indexOf(axis)] : outer[kept.indexOf(axis)])),
      ),
    ),
  );
}

export function reducedSizes(x: TracedTensor, { axis }: ReduceOptions): Expr[] {
  const folded = axesArgument(axis, x.ndim);
  return x.sizes.filter((_, at) => folded.includes(at));
}

function reduction<Options extends ReduceOptions>(
  name: string,
  more: readonly string[],
  define: (x: TracedTensor, options: Options) => TracedTensor,
): Reduction<Options> {
  return writingFunction(
    { name, operands: ["x"], options: ["axis", "keepdims", ...more], runTimeOptions: ["ddof"] },
    (x: Operand, options: Options) => define(asTensor(x, name), options),
  );
}

function accumulation(
  name: string,
  combiner: PlainCombiner,
  term = (element: Expr): Expr => element,
): Reduction<AccumulateOptions> {
  return reduction(name, ["dtype"], (x, options: AccumulateOptions) =>
    reduceAxes(combiner, x, options, (element) => cast(term(element), dtypeOption(options, accumulatorOf(x.dtype)))),
  );
}

function extreme(name: Combiner): Reduction {
  return reduction(name, [], (x, options) => {
    if (isComplex(x.dtype)) fail(`${name} does not work on ${x.dtype}, which has no order`);
    checkNotEmpty(name, reducedSizes(x, options));
    return reduceAxes(name, x, options);
  });
}

/** The sum. Integers give `int64` or `uint64`. @example sum(tensor([[1, 2], [3, 4]]), { axis: 0 }) // [4, 6] */
export const sum = accumulation("sum", "sum");
/** The product. Integers give `int64` or `uint64`. @example prod(tensor([2, 3, 4])) // 24 */
export const prod = accumulation("prod", "prod");
/** The sum, with NaN counted as 0. @example nansum(tensor([1, NaN, 2])) // 3 */
export const nansum = accumulation("nansum", "sum", (x) => op.select(op.isnan(x), 0, x));
/** The product, with NaN counted as 1. @example nanprod(tensor([3, NaN, 2])) // 6 */
export const nanprod = accumulation("nanprod", "prod", (x) => op.select(op.isnan(x), 1, x));
/** The least element. NaN wins. @example min(tensor([3, 1, 2])) // 1 */
export const min = extreme("min");
/** The greatest element. NaN wins. @example max(tensor([3, 1, 2])) // 3 */
export const max = extreme("max");
/** Where the least element first stands. @example argmin(tensor([3, 1, 1])) // 1 */
export const argmin = extreme("argmin");
/** Where the greatest element first stands. @example argmax(tensor([3, 1, 3])) // 0 */
export const argmax = extreme("argmax");
/** Whether no element is 0. @example all(tensor([1, 0])) // false */
export const all = reduction("all", [], (x, options) =>
  reduceAxes("min", x, options, (element) => cast(element, "bool")),
);
/** Whether some element is not 0. @example any(tensor([1, 0])) // true */
export const any = reduction("any", [], (x, options) =>
  reduceAxes("max", x, options, (element) => cast(element, "bool")),
);

/** The sum as a float. Wide integers are added exactly and rounded once, unless that sum might wrap. */
function roundedSum(x: TracedTensor, options: ReduceOptions, dtype: DType): TracedTensor {
  const sumAs = (type: DType): TracedTensor => reduceAxes("sum", x, options, (element) => cast(element, type));
  if (!isWideInteger(x.dtype)) return sumAs(dtype);
  const exact = sumAs(accumulatorOf(x.dtype));
  if (bitsOf(x.dtype) < 64) return castTo(exact, dtype);
  const rough = sumAs(partOf(dtype));
  return compute(exact.sizes, (at) => {
    const fits = op.less(op.abs(rough.element(at)), 2 ** 62);
    return op.select(fits, cast(exact.element(at), dtype), cast(rough.element(at), dtype));
  });
}

/** The arithmetic mean. Integers give `float32`. @example mean(tensor([1, 2, 3, 4])) // 2.5 */
export const mean = reduction("mean", ["dtype"], (x, options: AccumulateOptions) => {
  const dtype = dtypeOption(options, inexactOf(x.dtype));
  const count = productOf(reducedSizes(x, options));
  if (isInteger(dtype) && !isInexact(x.dtype)) {
    const exact = reduceAxes("sum", x, options, (element) => cast(element, accumulatorOf(x.dtype)));
    return compute(exact.sizes, (at) =>
      cast(op.quot(exact.element(at), cast(op.maximum(count, 1), exact.dtype)), dtype),
    );
  }
  const total = roundedSum(x, options, isInexact(dtype) ? dtype : inexactOf(x.dtype));
  return compute(total.sizes, (at) => cast(op.div(total.element(at), cast(count, total.dtype)), dtype));
});

export interface SpreadOptions extends ReduceOptions {
  /** The divisor is the count less this. By default 0; 1 gives a sample's unbiased variance. */
  readonly ddof?: number;
}

/** How far each integer lies above the least. A float may not tell them apart, but holds these well. */
function aboveLeast(x: TracedTensor, { axis }: ReduceOptions): TracedTensor {
  const least = reduceAxes("min", x, { axis, keepdims: true });
  return compute(x.sizes, (at) =>
    cast(op.sub(x.element(at), broadcastElement(least, at, x.sizes)), unsignedOf(x.dtype)),
  );
}

/** The mean is taken first, as a sum of plain squares would cancel far from 0. */
function varianceOf(given: TracedTensor, options: SpreadOptions): TracedTensor {
  const x = isWideInteger(given.dtype) ? aboveLeast(given, options) : given;
  const dtype = inexactOf(x.dtype);
  const count = productOf(reducedSizes(x, options));
  const totals = reduceAxes("sum", x, { axis: options.axis, keepdims: true }, (element) => cast(element, dtype));
  const means = compute(totals.sizes, (at) => op.div(totals.element(at), cast(count, dtype)));
  const squares = compute(x.sizes, (at) => {
    const offset = op.sub(cast(x.element(at), dtype), broadcastElement(means, at, x.sizes));
    return isComplex(dtype) ? op.add(op.square(op.real(offset)), op.square(op.imag(offset))) : op.square(offset);
  });
  const total = reduceAxes("sum", squares, options);
  const ddof = weakScalar(options.ddof ?? 0, "ddof").expr;
  const freedom = op.maximum(op.sub(cast(count, total.dtype), cast(ddof, total.dtype)), 0);
  return compute(total.sizes, (at) => op.div(total.element(at), freedom));
}

/** The mean squared distance from the mean. @example variance(tensor([1, 2, 3]), { ddof: 1 }) // 1 */
export const variance = reduction("variance", ["ddof"], varianceOf);
/** The standard deviation: the root of the variance. @example std(tensor([1, 5])) // 2 */
export const std = reduction("std", ["ddof"], (x, options: SpreadOptions) =>
  applyOp(op.normOfSquares, [varianceOf(x, options)]),
);

export interface ScanOptions extends OutOptions {
  /** By default, the tensor is flattened first. */
  readonly axis?: number | null;
  readonly dtype?: DType;
}

function running(name: string, combiner: PlainCombiner): Reduction<ScanOptions> {
  return writingFunction(
    { name, operands: ["x"], options: ["axis", "dtype"] },
    (operand: Operand, options: ScanOptions) => {
      const given = asTensor(operand, name);
      const isFlat = options.axis === undefined || options.axis === null;
      const x = isFlat && given.ndim !== 1 ? reshaped(given, [productOf(given.sizes)]) : given;
      const dtype = dtypeOption(options, accumulatorOf(x.dtype));
      return scan(combiner, x.sizes, isFlat ? 0 : axisArgument(options.axis, x.ndim), (at) =>
        cast(x.element(at), dtype),
      );
    },
  );
}

/** The running sum. @example cumsum(tensor([1, 2, 3])) // [1, 3, 6] */
export const cumsum = running("cumsum", "sum");
/** The running product. @example cumprod(tensor([1, 2, 3])) // [1, 2, 6] */
export const cumprod = running("cumprod", "prod");
/** Another name for `cumprod`. @example cumproduct(tensor([2, 3])) // [2, 6] */
export const cumproduct = cumprod;
