/** The properties and methods of a sparse matrix that take a kernel. */
import { libraryFunction } from "../../compiler/compiled.js";
import { wholeVectors } from "../../compiler/sparse/cuts.js";
import { mapValues } from "../../compiler/sparse/elementwise.js";
import { Shard, offsetsFrom } from "../../compiler/sparse/shard.js";
import { castTo, fail, isTracing, traced } from "../../compiler/trace/index.js";
import type { DType } from "../../ir/dtype.js";
import { CsrMatrix } from "../../runtime/sparse/matrix.js";
import { checkDType, checkOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import type { Operand } from "../elementwise.js";
import { matmul } from "../matmul.js";
import { type ToDenseOptions, add, csrMatrix, mul, toDense, toSparse, transpose } from "./index.js";

declare module "../../runtime/sparse/matrix.js" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface must repeat the parameters
  interface CsrMatrix<D, Shape, Layout> {
    /** Where each row of the whole matrix starts among its entries. Of a split matrix, all ranks ask for these three. */
    readonly indptr: Tensor<"int64", 1>;
    /** Each entry's column: `int32`, or `int64` if there are more than 2³¹ columns. */
    readonly indices: Tensor<"int32" | "int64", 1>;
    /** Each entry's value. */
    readonly data: Tensor<DType, 1>;
    /** The same as `indptr`. */
    globalIndptr(): Tensor<"int64", 1>;
    /** The matrix with values of another dtype. With `copy: false`, this one is changed and returned. */
    astype<To extends DType>(dtype: To, options?: { readonly copy?: boolean }): CsrMatrix<To>;
    /** The same matrix replicated, or split by rows in the standard cut. */
    resplit(axis: 0 | null): this;
    toDense(options?: ToDenseOptions): Tensor<DType, 2>;
    transpose(): CsrMatrix;
    add(other: CsrMatrix | Operand): CsrMatrix;
    mul(other: CsrMatrix | Operand): CsrMatrix;
    matmul(other: CsrMatrix): CsrMatrix;
    matmul(other: Tensor): Tensor;
  }
}

declare module "../../runtime/tensors/tensor.js" {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface must repeat the parameters
  interface Tensor<D extends DType = DType, Rank extends number = number> {
    toSparse(): CsrMatrix;
  }
}

function vectorOf(
  name: string,
  pick: (vectors: ReturnType<typeof wholeVectors>) => Tensor,
): (matrix: CsrMatrix) => Tensor {
  return libraryFunction({ name, operands: ["matrix"] }, (matrix: CsrMatrix) => pick(wholeVectors(new Shard(matrix))));
}

const vectors = {
  indptr: vectorOf("indptr", ({ lengths }) => offsetsFrom(lengths.sizes[0], (row) => lengths.element([row]))),
  indices: vectorOf("indices", ({ columns }) => columns),
  data: vectorOf("data", ({ values }) => values),
};

const converted = libraryFunction<(matrix: CsrMatrix, dtype: DType) => CsrMatrix>(
  { name: "astype", operands: ["matrix", "dtype"] },
  (matrix: CsrMatrix, dtype: DType) => mapValues(matrix, (values) => castTo(traced(values), checkDType(dtype))),
);

function astype(matrix: CsrMatrix, dtype: DType, options: { readonly copy?: boolean } = {}): CsrMatrix {
  checkOptions("astype", options, ["copy"]);
  if (options.copy !== false) return converted(matrix, dtype);
  if (isTracing()) fail("astype cannot change a matrix inside a compiled function", "Assign its result to a variable.");
  return Object.assign(matrix, { parts: converted(matrix, dtype).parts });
}

const resplit = (matrix: CsrMatrix, split: number | null): CsrMatrix => csrMatrix(matrix, { split });

function defineMethods(owner: object, functions: Record<string, (...args: never[]) => unknown>): void {
  for (const [name, call] of Object.entries(functions)) {
    Object.defineProperty(owner, name, {
      configurable: true,
      value(this: never, ...rest: never[]): unknown {
        return call(this, ...rest);
      },
    });
  }
}

defineMethods(Tensor.prototype, { toSparse });
defineMethods(CsrMatrix.prototype, {
  add,
  astype,
  globalIndptr: vectors.indptr,
  matmul,
  mul,
  resplit,
  toDense,
  transpose,
});
for (const [name, call] of Object.entries(vectors)) {
  Object.defineProperty(CsrMatrix.prototype, name, {
    configurable: true,
    get(this: CsrMatrix): Tensor {
      return call(this);
    },
  });
}
