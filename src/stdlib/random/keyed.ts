/** Draws for library code that has a seed of its own. They leave the global generator alone. */
import { libraryFunction } from "../../compiler/compiled.js";
import { shapeArgument, wholeNumber } from "../../compiler/trace/index.js";
import type { DType } from "../../ir/dtype.js";
import { nextDraw } from "../../runtime/calls/random-state.js";
import { mix } from "../../runtime/ranks/digest.js";
import { type CreationOptions, creationOptions } from "../../runtime/tensors/options.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import type { Shape } from "../creation.js";
import {
  type Bound,
  type IntegerOptions,
  drawExponential,
  drawIntegers,
  drawPermutation,
  drawUniform,
} from "./draws.js";
import { type Words, branchOf, wordsOf } from "./threefry.js";

/** A seed, and then whole numbers that name one draw under it: `[seed, epoch]`. All may be run-time values. */
export type Key = readonly [seed: number, ...path: number[]];

export function wordsOfKey(key: Key): Words {
  const [seed, ...path] = key.map((part) => wholeNumber(part, "a seed"));
  return path.reduce(branchOf, wordsOf(seed));
}

/** A seed from the global generator, for a caller that was given none. Not for use inside a compiled function. */
export function drawSeed(): number {
  const words = nextDraw().flatMap((whole) => [Number(whole >> 32n), Number(BigInt.asUintN(32, whole))]);
  return (words.reduce(mix, 1) >>> 12) * 2 ** 32 + (words.reduce(mix, 2) >>> 0);
}

type Floats = <D extends DType = "float32">(key: Key, shape: Shape, options?: CreationOptions<D>) => Tensor<D>;

function floats(name: string, draw: typeof drawUniform): Floats {
  return libraryFunction(
    { name, operands: ["key", "shape"], options: creationOptions },
    (key: Key, shape: Shape, options: CreationOptions) => draw(name, wordsOfKey(key), shapeArgument(shape), options),
  );
}

export const uniform = floats("uniform", drawUniform);
export const exponential = floats("exponential", drawExponential);

export const integers = libraryFunction<(key: Key, low: Bound, high: Bound, options?: IntegerOptions) => Tensor>(
  {
    name: "integers",
    operands: ["key", "low", "high"],
    options: [...creationOptions, "size"],
    runTimeOptions: ["size"],
  },
  (key: Key, low: Bound, high: Bound, options: IntegerOptions) => drawIntegers(wordsOfKey(key), low, high, options),
);

/** A slice of it costs only its own length. */
export const permutation = libraryFunction<(key: Key, length: number, options?: CreationOptions) => Tensor>(
  { name: "permutation", operands: ["key", "length"], options: creationOptions },
  (key: Key, length: number, options: CreationOptions) =>
    drawPermutation(wordsOfKey(key), shapeArgument([length], "a length")[0], options),
);
