/** Whole tensors of random numbers under a key, with the checks of what users ask for. */
import {
  type Expr,
  type Scalar,
  TracedNumber,
  type TracedTensor,
  cast,
  check,
  compute,
  convert,
  effect,
  fail,
  message,
  offsetOf,
  op,
  shapeArgument,
  weakScalar,
  wholeNumber,
} from "../../compiler/trace/index.js";
import { type DType, isFloat, isInteger } from "../../ir/dtype.js";
import { type Float, defaultFloat } from "../../runtime/tensors/default-float.js";
import type { CreationOptions } from "../../runtime/tensors/options.js";
import { dtypeOption, splitOption } from "../creation.js";
import { exponentialAt, integerAt, normalAt, permutedAt, uniformAt } from "./distributions.js";
import { type Words, branchOf, wordsOf } from "./threefry.js";

/** The key of the global generator's next draw. */
export function nextKey(): Words {
  const [seed, counter] = effect("random.draw", [], ["uint64", "uint64"]);
  return branchOf(wordsOf(seed), counter);
}

/** An element depends on its position in the whole tensor alone, and so not on who computes it. */
function fill(shape: readonly Expr[], options: CreationOptions, element: (position: Expr) => Expr): TracedTensor {
  return compute(shape, (at) => element(offsetOf(at, shape)), splitOption(options, shape.length));
}

function floats(elementAt: typeof uniformAt) {
  return (caller: string, key: Words, shape: readonly Expr[], options: CreationOptions): TracedTensor => {
    const dtype = dtypeOption(options, defaultFloat());
    if (!isFloat(dtype)) fail(`${caller} makes float32 or float64, not ${dtype}`);
    return fill(shape, options, (position) => elementAt(key, position, dtype as Float));
  };
}

export const drawUniform = floats(uniformAt);
export const drawNormal = floats(normalAt);
export const drawExponential = floats(exponentialAt);

export type Bound = number | bigint;

export interface IntegerOptions<D extends DType = DType> extends CreationOptions<D> {
  /** The shape. By default there is one number. */
  readonly size?: number | readonly number[] | null;
}

/** A bound less `step`. The subtraction comes first, since the end of a range may be just beyond its dtype. */
function boundOf(given: unknown, step: number, what: string): Scalar {
  const isExact = typeof given === "bigint" || (!(given instanceof TracedNumber) && Number.isInteger(given));
  if (isExact) return weakScalar(BigInt(given as Bound) - BigInt(step));
  return { expr: op.sub(wholeNumber(given, what), step), weak: true };
}

export function drawIntegers(key: Words, low: Bound, high: Bound | null | undefined, options: IntegerOptions) {
  const dtype = dtypeOption(options, "int32");
  if (!isInteger(dtype)) fail(`randint makes integers, not ${dtype}`);
  const [from, to] = high === undefined || high === null ? [0, low] : [low, high];
  const bounds = [boundOf(from, 0, "a bound of randint"), boundOf(to, 1, "a bound of randint")];
  const spelled = (given: Bound): Expr | string =>
    (given as unknown) instanceof TracedNumber ? weakScalar(given).expr : `${given}`;
  const isEmpty = message`randint needs low below high, but they are ${spelled(from)} and ${spelled(to)}`;
  // Roughly at first, so that an empty range is not reported as a bound that does not fit.
  check(op.lessEqual(...bounds.map(({ expr }) => cast(expr, "float64"))), isEmpty);
  const [first, last] = bounds.map((bound) => convert(bound, dtype));
  check(op.lessEqual(first, last), isEmpty);
  return fill(shapeArgument(options.size ?? []), options, (position) => integerAt(key, position, first, last));
}

export function drawPermutation(key: Words, length: Expr, options: CreationOptions): TracedTensor {
  const dtype = dtypeOption(options, "int64");
  if (isInteger(dtype)) convert({ expr: op.maximum(op.sub(length, 1), 0), weak: true }, dtype);
  else if (!isFloat(dtype)) fail(`randperm makes integers or floats, not ${dtype}`);
  else if (dtype === "float32")
    check(op.lessEqual(length, 2 ** 24 + 1), message`float32 cannot tell ${length} whole numbers apart`);
  return fill([length], options, (position) => cast(permutedAt(key, position, length), dtype));
}
