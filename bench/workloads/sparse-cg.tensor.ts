import type { CsrMatrix, Int, Tensor } from "tensorc";
import { conjugateGradients } from "../../examples/conjugate-gradients.tensor.js";

export { oneMatrix as prepare } from "./plain/sparse.js";

export function sparseCg(a: CsrMatrix<"float32", ["n", "n"]>, b: Tensor<"float32", ["n"]>, steps: Int) {
  return conjugateGradients(a, b, steps, 0).x;
}
