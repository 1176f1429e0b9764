import type { CsrMatrix } from "tensorc";

export { twoMatrices as prepare } from "./plain/sparse.js";

export function sparseAdd(a: CsrMatrix, b: CsrMatrix) {
  return a + b;
}
