/** The gallery's matrices, once their arguments have been checked. */
import { type DType, isComplex, partOf } from "../../ir/dtype.js";
import type { Int, Tensor } from "../../runtime/tensors/types.js";
import { arange } from "../creation.js";
import { ein } from "../ein.js";
import { astype, complex, conj, matmul, resplit, transpose } from "../functions.js";
import { qr } from "../linalg/index.js";
import { standardNormal } from "../random/index.js";

export interface MatrixFormat {
  readonly dtype: DType;
  readonly split: number | null;
}

export type WithFactors = [a: Tensor, factors: [u: Tensor, s: Tensor, v: Tensor]];

const adjoint = (matrix: Tensor): Tensor => conj(transpose(matrix));

/** Independent normal entries of variance 1. */
function gaussian(rows: Int, columns: Int, { dtype, split }: MatrixFormat): Tensor {
  const part = (): Tensor => standardNormal([rows, columns], { dtype: partOf(dtype), split });
  return isComplex(dtype) ? complex(part(), part()) * Math.SQRT1_2 : part();
}

export function randomHermitian(n: Int, isPositiveDefinite: boolean, layout: MatrixFormat): Tensor {
  const r = gaussian(n, n, layout);
  // A product is Hermitian only to within rounding, so it too is made so exactly.
  const half = isPositiveDefinite ? matmul(r, adjoint(r)) / (2 * n) : r;
  return resplit(half + adjoint(half), layout.split);
}

export function parterMatrix(n: Int, { dtype, split }: MatrixFormat): Tensor {
  const [rows, columns] = [0, 1].map((axis) => arange(n, { split: split === axis ? 0 : null }));
  return 1 / (astype(ein`[i,j] = ${columns}[j] - ${rows}[i]`, dtype) + 0.5);
}

/** With no negative number on the diagonal of R, all orthonormal frames are equally likely. */
export function orthonormalColumns(m: Int, n: Int, layout: MatrixFormat): Tensor {
  return qr(gaussian(m, n, layout))[0];
}

export function withSingularValues(m: Int, n: Int, values: Tensor, { dtype, split }: MatrixFormat): WithFactors {
  const [rank] = values.shape;
  const [u, v] = [m, n].map((rows) => orthonormalColumns(rows, rank, { dtype, split: split === null ? null : 0 }));
  const s = astype(values, partOf(dtype));
  return [resplit(matmul(u * resplit(s, null), adjoint(v)), split), [u, s, v]];
}
