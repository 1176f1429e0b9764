/** `linalg`: factorisations. */
import { libraryFunction } from "../../compiler/compiled.js";
import { castTo, compute, fail, op, traced } from "../../compiler/trace/index.js";
import { inexactOf } from "../../runtime/tensors/default-float.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { factorize } from "./qr.tensor.js";

/**
 * The reduced factors `[q, r]` of a matrix: `q` has orthonormal columns, and `r` is upper triangular with no negative
 * number on its diagonal. `q` is split as the matrix is; `r` is split only if its columns are.
 * @example linalg.qr(tensor([[3, 0], [4, 5]]))[1] // [[5, 4], [0, 3]]
 */
export const qr = libraryFunction<(a: Tensor) => [q: Tensor, r: Tensor]>(
  { name: "qr", operands: ["a"] },
  (operand: Tensor) => {
    const a = traced(operand, "the operand of qr");
    if (a.ndim !== 2) fail(`qr takes a matrix, but this has ${a.ndim} ${a.ndim === 1 ? "axis" : "axes"}`);
    const [m, n] = a.sizes;
    const [q, r] = factorize(castTo(a, inexactOf(a.dtype))).map((factor) => traced(factor));
    // The two ways of factoring spell these sizes differently.
    const k = op.minimum(m, n);
    return [compute([m, k], (at) => q.element(at), a.split), compute([k, n], (at) => r.element(at), r.split)];
  },
);
