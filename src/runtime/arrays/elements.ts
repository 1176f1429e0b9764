/** Between a tensor's flat elements and JavaScript's values. */
import { type ArrayOf, type DType, dtypes, isComplex } from "../../ir/dtype.js";
import { elementCount } from "./shard.js";

/** One element. A complex one is its real and imaginary part. */
export type Item<D extends DType = DType> = D extends "bool"
  ? boolean
  : D extends "int64" | "uint64"
    ? bigint
    : D extends "complex64" | "complex128"
      ? [real: number, imag: number]
      : number;

export type Nested<T> = T | Nested<T>[];

/** The same bytes, as elements of `dtype`. */
export function viewAs(dtype: DType, bytes: Uint8Array): ArrayOf {
  const { array } = dtypes[dtype];
  return new array(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / array.BYTES_PER_ELEMENT);
}

export const bytesIn = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

export function itemAt(dtype: DType, data: ArrayOf, at: number): Item {
  if (isComplex(dtype)) return [Number(data[2 * at]), Number(data[2 * at + 1])];
  return dtype === "bool" ? data[at] !== 0 : data[at];
}

export function nest(dtype: DType, data: ArrayOf, shape: readonly number[], start = 0): Nested<Item> {
  if (shape.length === 0) return itemAt(dtype, data, start);
  const [length, ...inner] = shape;
  const stride = elementCount(inner);
  return Array.from({ length }, (_, row) => nest(dtype, data, inner, start + row * stride));
}
