/** What the type checker can tell of a new tensor from the data that it is given. */
import type { ArrayOf, DType } from "../../ir/dtype.js";

type RealDType = Exclude<DType, "bool" | "complex64" | "complex128">;

type DTypeOfArray<Data> = { [D in RealDType]: Data extends ArrayOf<D> ? D : never }[RealDType];

/** Past this depth, as in a type that contains itself, nothing is inferred. */
type MaxDepth = 8;

/** The dtype and rank of nested data. */
type Contents<Data, Depth extends unknown[] = []> = Depth["length"] extends MaxDepth
  ? { dtype: DType; rank: number }
  : Data extends readonly (infer Item)[]
    ? [Item] extends [never]
      ? { dtype: DType; rank: number }
      : Contents<Item, [...Depth, unknown]>
    : Data extends ArrayBufferView
      ? { dtype: Data extends Uint8ClampedArray ? "uint8" : DTypeOfArray<Data>; rank: [...Depth, unknown]["length"] }
      : { dtype: Data extends number ? "float32" : Data extends bigint ? "int64" : "bool"; rank: Depth["length"] };

/** `D` is the `dtype` option, or `never` without one. Data of type `any` says nothing. */
export type DTypeOf<Data, D extends DType> = [D] extends [never]
  ? 0 extends 1 & Data
    ? DType
    : Contents<Data>["dtype"]
  : D;

/** `Shape` is the `shape` option, or `never` without one. Complex parts are interleaved, so they say nothing. */
export type RankOf<Data, D extends DType, Shape extends readonly number[]> = [Shape] extends [never]
  ? 0 extends 1 & Data
    ? number
    : [Extract<D, "complex64" | "complex128">] extends [never]
      ? Contents<Data>["rank"] & number
      : number
  : Shape["length"];
