/** `gallery`: matrices with known properties, for tests. The random ones draw from the global generator. */
import { libraryFunction } from "../../compiler/compiled.js";
import {
  type Expr,
  check,
  checkElement,
  compute,
  fail,
  fromExpr,
  message,
  op,
  reduce,
  sameSize,
  shapeArgument,
  traced,
} from "../../compiler/trace/index.js";
import { type DType, isComplex, isInexact, partOf } from "../../ir/dtype.js";
import { describe } from "../../runtime/arrays/format.js";
import { defaultComplex, defaultFloat } from "../../runtime/tensors/default-float.js";
import { type CreationOptions, creationOptions } from "../../runtime/tensors/options.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { dtypeOption, splitOption } from "../creation.js";
import { flip, log, neg, sort } from "../functions.js";
import { rand } from "../random/index.js";
import {
  type MatrixFormat,
  type WithFactors,
  orthonormalColumns,
  parterMatrix,
  randomHermitian,
  withSingularValues,
} from "./matrices.tensor.js";

function layoutOf(caller: string, options: CreationOptions, otherwise: DType = defaultFloat()): MatrixFormat {
  const dtype = dtypeOption(options, otherwise);
  if (!isInexact(dtype)) fail(`${caller} makes floats or complex numbers, not ${dtype}`);
  return { dtype, split: splitOption(options, 2) };
}

const sizeOf = (caller: string, size: number): Expr => shapeArgument([size], `a size of ${caller}`)[0];

export interface HermitianOptions extends CreationOptions {
  readonly positiveDefinite?: boolean;
}

/**
 * A random matrix that equals its conjugate transpose: `R + Rᴴ` for standard normal `R`, or with `positiveDefinite`,
 * `R Rᴴ / n`. It is `complex64` by default.
 * @example gallery.hermitian(3, { dtype: "float32", positiveDefinite: true }).shape // [3, 3]
 */
export const hermitian = libraryFunction<(n: number, options?: HermitianOptions) => Tensor>(
  { name: "hermitian", operands: ["n"], options: [...creationOptions, "positiveDefinite"] },
  (n: number, { positiveDefinite = false, ...options }: HermitianOptions) => {
    if (typeof positiveDefinite !== "boolean")
      fail(`positiveDefinite must be true or false, but it is ${describe(positiveDefinite)}`);
    const size = fromExpr(sizeOf("hermitian", n));
    return randomHermitian(size, positiveDefinite, layoutOf("hermitian", options, defaultComplex()));
  },
);

/**
 * The Toeplitz matrix of `1 / (j - i + 0.5)`, most of whose singular values are near π.
 * @example gallery.parter(2) // [[2, 0.6666667], [-2, 2]]
 */
export const parter = libraryFunction<(n: number, options?: CreationOptions) => Tensor>(
  { name: "parter", operands: ["n"], options: creationOptions },
  (n: number, options: CreationOptions) => parterMatrix(fromExpr(sizeOf("parter", n)), layoutOf("parter", options)),
);

/**
 * `n` random orthonormal columns of length `m`, uniformly distributed.
 * @example sum(square(gallery.randomOrthogonal(5, 2)), { axis: 0 }) // [1, 1]
 */
export const randomOrthogonal = libraryFunction<(m: number, n: number, options?: CreationOptions) => Tensor>(
  { name: "randomOrthogonal", operands: ["m", "n"], options: creationOptions },
  (m: number, n: number, options: CreationOptions) => {
    const [rows, columns] = [m, n].map((size) => sizeOf("randomOrthogonal", size));
    check(op.lessEqual(columns, rows), message`there cannot be ${columns} orthonormal columns of length ${rows}`);
    return orthonormalColumns(m, n, layoutOf("randomOrthogonal", options));
  },
);

function checkRankFits(caller: string, m: number, n: number, rank: Expr): void {
  const shape = [m, n].map((size) => sizeOf(caller, size));
  const text = message`${caller} cannot give ${rank} singular values to a matrix of shape ${shape}`;
  check(op.lessEqual(rank, op.minimum(...shape)), text);
}

function fromSingularValues(caller: string, m: number, n: number, given: unknown, layout: MatrixFormat): WithFactors {
  const values = traced(given, `the list of singular values for ${caller}`);
  if (values.ndim !== 1) fail(`${caller} takes a vector of singular values, but this has ${values.ndim} axes`);
  if (isComplex(values.dtype)) fail(`singular values are real, but these are ${values.dtype}`);
  checkRankFits(caller, m, n, values.sizes[0]);
  checkElement(
    reduce("min", [], values.sizes, (_, at) => values.element(at)),
    (least) => ({
      holds: op.lessEqual(0, least),
      text: message`a singular value must be 0 or more, but one is ${least}`,
    }),
  );
  return withSingularValues(m, n, values, layout);
}

/**
 * A random `m` by `n` matrix with these singular values, and its factors: `[a, [u, s, v]]`, with `a = u · diag(s) · vᴴ`.
 * @example sum(square(gallery.randomKnownSingularvalues(4, 3, tensor([2, 1]))[0])) // 5
 */
export const randomKnownSingularvalues = libraryFunction<
  (m: number, n: number, values: Tensor, options?: CreationOptions) => WithFactors
>(
  { name: "randomKnownSingularvalues", operands: ["m", "n", "values"], options: creationOptions },
  (m: number, n: number, values: Tensor, options: CreationOptions) =>
    fromSingularValues("randomKnownSingularvalues", m, n, values, layoutOf("randomKnownSingularvalues", options)),
);

export interface KnownRankOptions extends CreationOptions {
  /** Turns uniform numbers in (0, 1) into singular values. By default they are exponential, with mean 1. */
  readonly quantileFunction?: (uniform: Tensor) => Tensor;
}

/** Uniform numbers without 0, of which most quantile functions would make 0 or an infinity. */
function openUniform(count: number, dtype: DType): Tensor {
  const uniform = traced(rand(count, { dtype }));
  return compute(uniform.sizes, (at) => op.maximum(uniform.element(at), dtype === "float32" ? 2 ** -25 : 2 ** -54));
}

/**
 * Like `randomKnownSingularvalues`, with `r` random singular values in falling order.
 * @example gallery.randomKnownRank(6, 4, 2)[1][1].shape // [2]
 */
export const randomKnownRank = libraryFunction<
  (m: number, n: number, r: number, options?: KnownRankOptions) => WithFactors
>(
  { name: "randomKnownRank", operands: ["m", "n", "r"], options: [...creationOptions, "quantileFunction"] },
  (m: number, n: number, r: number, { quantileFunction = (p) => neg(log(p)), ...options }: KnownRankOptions) => {
    if (typeof quantileFunction !== "function")
      fail(`quantileFunction must be a function, but it is ${describe(quantileFunction)}`);
    const [layout, rank] = [layoutOf("randomKnownRank", options), shapeArgument([r], "the rank")[0]];
    checkRankFits("randomKnownRank", m, n, rank);
    const values = traced(quantileFunction(openUniform(r, partOf(layout.dtype))), "the result of quantileFunction");
    const text = message`quantileFunction must keep the shape ${[rank]}, but it gave ${values.sizes}`;
    check(op.equal(values.ndim, 1), text);
    sameSize(values.sizes[0], rank, text);
    return fromSingularValues("randomKnownRank", m, n, flip(sort(values)), layout);
  },
);
