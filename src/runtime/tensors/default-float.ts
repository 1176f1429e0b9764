/** The dtype of numbers with a fraction, where nothing else gives them one. */
import { type DType, isInexact } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { describe } from "../arrays/format.js";

export type Float = "float32" | "float64";

/** Of a tensor that has single precision by default: whether that may have cost it digits. */
export type Defaulted = "exact" | "rounded";

let chosen: Float = "float32";

/**
 * Sets the dtype of numbers, quotients, new tensors, draws and decimal text where nothing else gives one. It is
 * `float32` at first. TypeScript's types do not follow it, and layers of `nn` keep their own `dtype` option.
 * @example
 * setDefaultFloat("float32");
 */
export function setDefaultFloat(dtype: Float): void {
  if (dtype !== "float32" && dtype !== "float64")
    throw new TensorcError(`the default float is "float32" or "float64", not ${describe(dtype)}`);
  chosen = dtype;
}

export const defaultFloat = (): Float => chosen;
export const defaultComplex = (): DType => (chosen === "float32" ? "complex64" : "complex128");

/** The dtype of a quotient, root or mean. */
export const inexactOf = (dtype: DType): DType => (isInexact(dtype) ? dtype : chosen);

export const isSingle = (dtype: string): boolean => dtype === "float32" || dtype === "complex64";
export const isDouble = (dtype: string): boolean => dtype === "float64" || dtype === "complex128";
