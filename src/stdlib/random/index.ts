/** `random`: draws from the global generator. A seed gives the same numbers on any split, ranks and threads. */
import { libraryFunction } from "../../compiler/compiled.js";
import {
  type Expr,
  type TracedTensor,
  asTensor,
  broadcastElement,
  broadcastShapes,
  cast,
  check,
  checkElement,
  compute,
  fail,
  isTracing,
  message,
  op,
  reduce,
  shapeArgument,
  traced,
  weakScalar,
  withSplit,
} from "../../compiler/trace/index.js";
import { type DType, isComplex } from "../../ir/dtype.js";
import { type CreationOptions, creationOptions, withoutOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { type Shape, splitOption, stretch } from "../creation.js";
import { take } from "../indexing.js";
import {
  type Bound,
  type IntegerOptions,
  drawIntegers,
  drawNormal,
  drawPermutation,
  drawUniform,
  nextKey,
} from "./draws.js";
import * as generator from "../../runtime/calls/random-state.js";
import { defaultFloat } from "../../runtime/tensors/default-float.js";

export type { RandomState } from "../../runtime/calls/random-state.js";

/** It would act once, at compile time, and not at each call. */
function refuseWhileTracing(name: string): void {
  if (isTracing()) fail(`random.${name} cannot be called inside a compiled function`, "Call it before that function.");
}

/**
 * Starts the generator anew: from `value`, or else from a fresh seed on which all ranks agree.
 * @example random.seed(42);
 */
export const seed = withoutOptions("random.seed", (value?: number | bigint | null): void => {
  refuseWhileTracing("seed");
  generator.seed(value);
});

/**
 * The generator's state: `["Threefry", seed, counter, 0, 0]`. The counter is the number of draws since seeding.
 * @example const [, seed, counter] = random.getState();
 */
export const getState = withoutOptions("random.getState", (): generator.RandomState => {
  refuseWhileTracing("getState");
  return generator.getState();
});

/**
 * Puts the generator in a state, so that the same draws follow. The last two items may be left out.
 * @example random.setState(["Threefry", 42n, 0n]);
 */
export const setState = withoutOptions("random.setState", (state: Parameters<typeof generator.setState>[0]): void => {
  refuseWhileTracing("setState");
  generator.setState(state);
});

interface BySizes {
  (...sizes: number[]): Tensor<"float32">;
  <D extends DType = "float32">(...sizesThenOptions: [...number[], CreationOptions<D>]): Tensor<D>;
}

interface ByShape {
  <D extends DType = "float32">(options?: CreationOptions<D>): Tensor<D>;
  <D extends DType = "float32">(shape: Shape | null, options?: CreationOptions<D>): Tensor<D>;
}

function byShape(name: string, draw: typeof drawUniform): ByShape {
  return libraryFunction(
    { name, operands: ["shape?"], options: creationOptions },
    (shape: Shape | null | undefined, options: CreationOptions) =>
      draw(name, nextKey(), shapeArgument(shape ?? []), options),
  );
}

/** Uniform numbers in [0, 1). @example random.rand(2, 3, { split: 0 }).shape // [2, 3] */
export const rand = libraryFunction<BySizes>(
  { name: "rand", operands: ["...sizes"], options: creationOptions },
  (sizes: readonly number[], options: CreationOptions) => drawUniform("rand", nextKey(), shapeArgument(sizes), options),
);

/** Standard normal numbers. Each size must be positive. @example random.randn(4, { dtype: "float64" }).shape // [4] */
export const randn = libraryFunction<BySizes>(
  { name: "randn", operands: ["...sizes"], options: creationOptions },
  (sizes: readonly number[], options: CreationOptions) => {
    const shape = shapeArgument(sizes);
    const text = message`randn needs positive sizes, but was given ${shape}`;
    for (const size of shape) check(op.less(0, size), text, "standardNormal takes an empty shape too.");
    return drawNormal("randn", nextKey(), shape, options);
  },
);

/** Uniform numbers in [0, 1), in a shape. @example random.random([2, 3]).shape // [2, 3] */
export const random = byShape("random", drawUniform);
export { random as randomSample, random as ranf, random as sample };

/** Standard normal numbers, in a shape. @example random.standardNormal([2, 3]).shape // [2, 3] */
export const standardNormal = byShape("standardNormal", drawNormal);

export interface NormalOptions<D extends DType = DType> extends CreationOptions<D> {
  /** By default, that to which the mean and the deviation broadcast. */
  readonly shape?: Shape | null;
}

function checkDeviation(std: Tensor | number): void {
  const rule = (least: Expr) => ({
    holds: op.lessEqual(0, least),
    text: message`the standard deviation of normal must be 0 or more, but it is ${least}`,
  });
  if (std instanceof Tensor) {
    const all = traced(std);
    return checkElement(
      reduce("min", [], all.sizes, (_, at) => all.element(at)),
      rule,
    );
  }
  const { holds, text } = rule(weakScalar(std).expr);
  check(holds, text);
}

/**
 * Normal numbers with a mean and a standard deviation, either of which may be a tensor.
 * @example random.normal(tensor([-1, 2]), 0, { shape: [2] }) // [-1, 2]
 */
export const normal = libraryFunction<{
  <D extends DType = "float32">(options?: NormalOptions<D>): Tensor<D>;
  <D extends DType = "float32">(mean: Tensor | number, options?: NormalOptions<D>): Tensor<D>;
  <D extends DType = "float32">(mean: Tensor | number, std: Tensor | number, options?: NormalOptions<D>): Tensor<D>;
}>(
  { name: "normal", operands: ["mean?", "std?"], options: [...creationOptions, "shape"], runTimeOptions: ["shape"] },
  (mean: Tensor | number = 0, std: Tensor | number = 1, options: NormalOptions) => {
    const [center, spread] = [mean, std].map((given) => asTensor(given, "normal", options.dtype ?? defaultFloat()));
    if (isComplex(center.dtype) || isComplex(spread.dtype)) fail("normal does not work on complex numbers");
    checkDeviation(std);
    const text = message`normal needs shapes that broadcast, but ${center} and ${spread}`;
    const shape =
      options.shape == null ? broadcastShapes([center.sizes, spread.sizes], text) : shapeArgument(options.shape);
    for (const given of [center, spread]) stretch("normal", given, shape);
    const unit = drawNormal("normal", nextKey(), shape, options);
    const element = (x: TracedTensor, at: Expr[]): Expr => cast(broadcastElement(x, at, shape), unit.dtype);
    return compute(shape, (at) => op.add(op.mul(unit.element(at), element(spread, at)), element(center, at)));
  },
);

/**
 * Whole numbers from `low` up to but without `high`, or from 0 if there is one bound. They are `int32` by default.
 * @example random.randint(5, 6, { size: [3] }) // [5, 5, 5]
 */
export const randint = libraryFunction<{
  <D extends DType = "int32">(high: Bound, options?: IntegerOptions<D>): Tensor<D>;
  <D extends DType = "int32">(low: Bound, high: Bound | null, options?: IntegerOptions<D>): Tensor<D>;
}>(
  {
    name: "randint",
    operands: ["low", "high?"],
    options: [...creationOptions, "size"],
    runTimeOptions: ["size"],
    isConstant: (value) => !Number.isSafeInteger(value),
  },
  (low: Bound, high: Bound | null | undefined, options: IntegerOptions) => drawIntegers(nextKey(), low, high, options),
);
export { randint as randomInteger };

/** The numbers below `n` in a random order, as `int64` by default. @example sum(random.randperm(5)) // 10 */
export const randperm = libraryFunction<
  <D extends DType = "int64">(n: number, options?: CreationOptions<D>) => Tensor<D, 1>
>({ name: "randperm", operands: ["n"], options: creationOptions }, (n: number, options: CreationOptions) =>
  drawPermutation(nextKey(), shapeArgument([n], "the length of randperm")[0], options),
);

/**
 * The rows of a tensor in a random order, or `randperm` of a number.
 * @example sum(random.permutation(tensor([1, 4, 9]))) // 14
 */
export const permutation = libraryFunction<(x: Tensor | number, options?: CreationOptions) => Tensor>(
  { name: "permutation", operands: ["x"], options: creationOptions },
  (given: Tensor | number, options: CreationOptions) => {
    if (!(given instanceof Tensor))
      return drawPermutation(nextKey(), shapeArgument([given], "a length for permutation")[0], options);
    const x = traced(given);
    if (x.ndim === 0) fail("permutation needs a tensor with at least one axis");
    if (options.dtype !== undefined) fail("permutation keeps the dtype of a tensor", "Convert it with astype.");
    const order = drawPermutation(nextKey(), x.sizes[0], { split: x.split === 0 ? 0 : null });
    const shuffled = traced(take(x, order, { axis: 0 }));
    return withSplit(shuffled, options.split === undefined ? x.split : splitOption(options, x.ndim));
  },
);
