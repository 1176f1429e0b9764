/** Sparse matrices. `matmul` and `ein` take them too. */
import { libraryFunction } from "../../compiler/compiled.js";
import { provideAlgorithms } from "../../compiler/sparse/algorithms.js";
import { factorOf } from "../../compiler/sparse/contract.js";
import { resplitMatrix } from "../../compiler/sparse/cuts.js";
import { applyToAny, mapValues } from "../../compiler/sparse/elementwise.js";
import { Shard, matrixArgument } from "../../compiler/sparse/shard.js";
import {
  type ScalarOp,
  castTo,
  fail,
  isTracing,
  message,
  op,
  promoteAll,
  sameSize,
  staticArgument,
  traced,
} from "../../compiler/trace/index.js";
import type { DType } from "../../ir/dtype.js";
import { describe } from "../../runtime/arrays/format.js";
import { readByColumns } from "../../runtime/sparse/column-major.js";
import {
  type CsrOptions,
  type CsrParts,
  type Triplets,
  checkRowSplit,
  csrMatrix as fromData,
  csrOptions,
} from "../../runtime/sparse/from-data.js";
import { CsrMatrix } from "../../runtime/sparse/matrix.js";
import type { TensorData } from "../../runtime/tensors/from-data.js";
import { checkOptions, withoutOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { dtypeOption } from "../creation.js";
import type { SparseBinary } from "../elementwise.js";
import { type OutOptions, writingFunction } from "../output.js";
import { densify, sparsify } from "./convert.js";
import { merge } from "./merge.tensor.js";
import { sampledProduct } from "./products.js";
import { rowOfEachEntry } from "./rows.tensor.js";
import { transposed } from "./transpose.js";

export { CsrMatrix, CsrMatrix as DCSRMatrix };

provideAlgorithms({ merge, rowOfEachEntry });

const convert = libraryFunction<(source: Tensor | CsrMatrix, options: CsrOptions) => CsrMatrix>(
  { name: "csrMatrix", operands: ["source"], options: ["dtype", "split"] },
  (source: Tensor | CsrMatrix, options: CsrOptions) => {
    const inherited = source.split === null ? null : 0;
    const split = options.split === undefined ? inherited : checkRowSplit(staticArgument(options.split, "split"));
    const dtype = dtypeOption(options, source.dtype);
    if (source instanceof Tensor) return sparsify(castTo(traced(source), dtype), split);
    return mapValues(resplitMatrix(source, split), (values) => castTo(traced(values), dtype));
  },
);

/**
 * A sparse matrix from nested arrays, a tensor, another sparse matrix, `{ indptr, indices, data, shape }` or
 * `{ rows, cols, data, shape }`. Entries that share a place add up. It may be split only on axis 0.
 * @example sparse.csrMatrix({ rows: [1, 1], cols: [0, 0], data: [2, 3], shape: [2, 2] }).toDense() // [[0, 0], [5, 0]]
 */
export function csrMatrix<D extends DType = DType>(
  source: TensorData | Tensor | CsrMatrix | CsrParts | Triplets,
  options: CsrOptions<D> = {},
): CsrMatrix<D> {
  if (!(source instanceof Tensor || source instanceof CsrMatrix)) {
    if (!isTracing()) return fromData(source, options);
    fail(
      "inside a compiled function, csrMatrix takes a tensor or a sparse matrix",
      "Make this one outside, and pass it in.",
    );
  }
  checkOptions("csrMatrix", options, csrOptions);
  const { dtype, split, isSplit = null, device, comm } = options;
  if (isSplit === null && comm === undefined) return convert(device ? source.to(device) : source, { dtype, split });
  if (isTracing() || source.split !== null) {
    fail("isSplit and comm are for data that a rank has whole, outside a compiled function");
  }
  const own = convert(source, { dtype });
  return fromData(own.localDataSync(), { ...options, dtype: own.dtype, device: device ?? source.device });
}

/** Another name for `csrMatrix`. @example sparse.sparseCsrMatrix([[0, 1]]).nnz // 1 */
export const sparseCsrMatrix = csrMatrix;

/** The elements of a matrix that are not 0. It is split by rows if `x` is split. @example sparse.toSparse(eye(3)).nnz // 3 */
export const toSparse = withoutOptions("toSparse", (x: Tensor): CsrMatrix =>
  x instanceof Tensor ? convert(x, {}) : fail(`toSparse takes a tensor, but was given ${describe(x)}`),
);

export interface ToDenseOptions extends OutOptions {
  /** With `"F"`, the result's `localData()` is column-major. Nothing else about it differs. */
  readonly order?: "C" | "F";
}

const expand = writingFunction<(matrix: CsrMatrix, options: OutOptions) => Tensor>(
  { name: "toDense", operands: ["matrix"] },
  (given: CsrMatrix, { out }: OutOptions) => {
    const matrix = matrixArgument(given, "the operand of toDense");
    if (out instanceof Tensor && out.split !== matrix.split) {
      fail(`the matrix has split ${matrix.split}, but the out of toDense has split ${out.split}`);
    }
    return densify(new Shard(matrix));
  },
);

/** A sparse matrix as a tensor, with the same split. @example sparse.toDense(sparse.csrMatrix([[0, 7]])) // [[0, 7]] */
export function toDense(matrix: CsrMatrix, options: ToDenseOptions = {}): Tensor {
  checkOptions("toDense", options, ["order", "out"]);
  const { order = "C", out } = options;
  if (order === "C") return expand(matrix, { out });
  if (order !== "F") fail(`the order of toDense must be "C" or "F", but it is ${describe(order)}`);
  if (isTracing()) fail('inside a compiled function, a tensor has no order, so toDense cannot take "F"');
  return readByColumns(expand(matrix, { out }));
}

function entrywise(scalarOp: ScalarOp): SparseBinary {
  const name = `sparse.${scalarOp.opName}`;
  return libraryFunction<SparseBinary>({ name, operands: ["a", "b"] }, (a: unknown, b: unknown) => {
    if (!(a instanceof CsrMatrix || b instanceof CsrMatrix)) {
      fail(`${name} needs a sparse matrix, but was given ${describe(a)} and ${describe(b)}`);
    }
    return applyToAny(scalarOp, [a, b], name);
  });
}

/**
 * `a + b`, with the entries of either. A scalar is added to the stored entries only.
 * @example sparse.add(sparse.csrMatrix([[0, 1]]), 10).toDense() // [[0, 11]]
 */
export const add = entrywise(op.add);
/**
 * `a * b`, element by element, with the entries of both. One may be a scalar, or a tensor that broadcasts.
 * @example sparse.mul(sparse.csrMatrix([[1, 2]]), sparse.csrMatrix([[0, 3]])).toDense() // [[0, 6]]
 */
export const mul = entrywise(op.mul);

/** The transpose, split by its own rows if the matrix is. @example sparse.transpose(sparse.csrMatrix([[0, 1]])).toDense() // [[0], [1]] */
export const transpose = libraryFunction<(matrix: CsrMatrix) => CsrMatrix>(
  { name: "sparse.transpose", operands: ["matrix"] },
  (matrix: CsrMatrix) => transposed(new Shard(matrixArgument(matrix, "the operand of sparse.transpose"))),
);

/**
 * `pattern * matmul(a, b)`, computed only at the entries of `pattern`.
 * @example sparse.sddmm(sparse.toSparse(eye(2)), tensor([[1], [2]]), tensor([[3, 4]])).toDense() // [[3, 0], [0, 8]]
 */
export const sddmm = libraryFunction<(pattern: CsrMatrix, a: Tensor, b: Tensor) => CsrMatrix>(
  { name: "sddmm", operands: ["pattern", "a", "b"] },
  (given: CsrMatrix, left: Tensor, right: Tensor) => {
    const matrix = matrixArgument(given, "the pattern of sddmm");
    const [pattern, a, b] = [factorOf(matrix), ...[left, right].map((x) => traced(x, "a factor of sddmm"))];
    if (a.ndim !== 2 || b.ndim !== 2) fail(`sddmm multiplies two matrices, but they have ${a.ndim} and ${b.ndim} axes`);
    const text = message`sddmm needs a product of its pattern's shape, but ${pattern}, ${a} and ${b}`;
    sameSize(a.sizes[1], b.sizes[0], text);
    [a.sizes[0], b.sizes[1]].forEach((size, axis) => sameSize(size, pattern.sizes[axis], text));
    return sampledProduct(new Shard(matrix), a, b, promoteAll("sddmm", [pattern.dtype, a.dtype, b.dtype]));
  },
);
