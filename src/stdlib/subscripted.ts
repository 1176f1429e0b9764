/** What the type checker can tell of the tensor that subscripts select: its dtype, and how many axes it has. */
import type { DType } from "../ir/dtype.js";
import type { Tensor } from "../runtime/tensors/tensor.js";

/** With only these, the type of `slice` is open, so that a variable that starts from it may take any other tensor. */
export type NumericSpec = number | null | readonly [start: number | null, stop?: number | null, step?: number | null];

type IntegerDType = Extract<DType, `${string}int${string}`>;

/** A count, as a tuple of that length. */
type Count = 0[];

type CountOf<N, Made extends Count = []> = Made["length"] extends N ? Made : CountOf<N, [...Made, 0]>;

/** How many axes some subscripts remove, how many they add, and how many their tensors of indices broadcast to. */
interface Effect<Removed extends Count = Count, Added extends Count = Count, Gathered extends Count = Count> {
  removed: Removed;
  added: Added;
  gathered: Gathered;
}

type NoEffect = Effect<[], [], []>;

type Larger<A extends Count, B extends Count> = A extends [...B, ...Count] ? A : B;

/** Where nothing is known, the effect is `unknown`. */
type Both<A, B> = [A, B] extends [Effect<infer R1, infer A1, infer G1>, Effect<infer R2, infer A2, infer G2>]
  ? Effect<[...R1, ...R2], [...A1, ...A2], Larger<G1, G2>>
  : unknown;

type EffectOfText<Text extends string> = Text extends `${infer First},${infer Rest}`
  ? Both<EffectOfText<First>, EffectOfText<Rest>>
  : Text extends ` ${infer Trimmed}` | `${infer Trimmed} `
    ? EffectOfText<Trimmed>
    : Text extends "" | "..." | `${string}:${string}`
      ? NoEffect
      : Text extends "None"
        ? Effect<[], [0], []>
        : Text extends `${number}`
          ? Effect<[0], [], []>
          : unknown;

type EffectOfTensor<D, Ndim> = number extends Ndim
  ? unknown
  : [D] extends ["bool"]
    ? Effect<CountOf<Ndim>, [], [0]>
    : [D] extends [IntegerDType]
      ? Effect<[0], [], CountOf<Ndim>>
      : unknown;

type EffectOf<Subscript> = 0 extends 1 & Subscript
  ? unknown
  : Subscript extends number
    ? Effect<[0], [], []>
    : Subscript extends string
      ? EffectOfText<Subscript>
      : Subscript extends Tensor<infer D, infer Ndim>
        ? EffectOfTensor<D, Ndim>
        : NoEffect;

type EffectOfAll<Subscripts> = Subscripts extends readonly []
  ? NoEffect
  : Subscripts extends readonly [infer First, ...infer Rest]
    ? Both<EffectOf<First>, EffectOfAll<Rest>>
    : unknown;

type NdimAfter<Ndim, Done> = number extends Ndim
  ? number
  : Done extends Effect
    ? CountOf<Ndim> extends [...Done["removed"], ...infer Left]
      ? [...Left, ...Done["added"], ...Done["gathered"]]["length"]
      : number
    : number;

/** The type of `x[subscripts]`, where `x` has this dtype and number of axes. */
export type Subscripted<D extends DType, Ndim extends number, Subscripts> = Ndim extends unknown
  ? Tensor<D, NdimAfter<Ndim, EffectOfAll<Subscripts>> & number>
  : never;
