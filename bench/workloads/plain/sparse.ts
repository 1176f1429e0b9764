import { type CsrMatrix, type Tensor, sparse } from "tensorc";

const matrixOf = ([indptr, indices, data]: readonly Tensor[]): CsrMatrix =>
  sparse.csrMatrix({ indptr, indices, data, shape: [indptr.size - 1, indptr.size - 1] });

export const oneMatrix = (...inputs: Tensor[]) => [matrixOf(inputs), ...inputs.slice(3)];
export const twoMatrices = (...inputs: Tensor[]) => [matrixOf(inputs), matrixOf(inputs.slice(3))];
