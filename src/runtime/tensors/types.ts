/** The types in which signatures are written. The compiler reads them from the source; they do not exist at run time. */
import type { DType } from "../../ir/dtype.js";
import { Tensor as DenseTensor } from "./tensor.js";

/** A literal size, a size's name, or `number` for an open one. */
export type Dimension = number | string;

/** Declares that a tensor's `Axis` is spread over the ranks. */
export interface Split<Axis extends number> {
  readonly split: Axis;
}

/** Declares that each rank holds the whole tensor. */
export interface Replicated {
  readonly split: null;
}

/** A whole number that is known only at run time. */
export type Int = number;

/** A value that is fixed at compile time, with one compilation for each. */
export type Static<T> = T;

/**
 * A dense array. Whatever is left out is open. Size names and splits never affect assignability.
 * @example
 * type Points = Tensor<"float32", ["n", "d"], Split<0>>;
 */
export type Tensor<
  D extends DType = DType,
  Shape extends readonly Dimension[] = readonly Dimension[],
  Layout extends Split<number> | Replicated = Split<number> | Replicated,
> = [Layout] extends [unknown] ? DenseTensor<D, Shape["length"]> : never;

export const Tensor = DenseTensor;

/** What `Tensor` stands for: a dtype and a rank. TypeScript needs its name to write a declaration file. */
export type { DenseTensor };
