import { libraryFunction } from "../compiler/compiled.js";
import { contract, factorOf } from "../compiler/sparse/contract.js";
import {
  type Expr,
  type TracedTensor,
  axesOver,
  broadcastElement,
  broadcastShapes,
  cast,
  fail,
  indicesOf,
  message,
  op,
  promoteAll,
  resolved,
  sameSize,
} from "../compiler/trace/index.js";
import { CsrMatrix } from "../runtime/sparse/matrix.js";
import type { Tensor } from "../runtime/tensors/tensor.js";
import { sparseProduct } from "./sparse/products.js";

/** Names the operand that would fit if it were transposed. */
function transposeHint(a: TracedTensor, b: TracedTensor): string | undefined {
  if (a.ndim !== 2 || b.ndim !== 2) return undefined;
  const [left, right] = [a.value.name || "a", b.value.name || "b"];
  if (resolved(a.sizes[1]) === resolved(b.sizes[1])) return `Did you mean matmul(${left}, transpose(${right}))?`;
  return resolved(a.sizes[0]) === resolved(b.sizes[0])
    ? `Did you mean matmul(transpose(${left}), ${right})?`
    : undefined;
}

/**
 * The matrix product. Leading axes are batches, and broadcast. A vector counts as a row on the left, and as a column
 * on the right. Either may be sparse, and the result is sparse if both are.
 * @example matmul(tensor([[1, 2], [3, 4]]), tensor([1, 1])) // [3, 7]
 */
export const matmul = libraryFunction<{
  (a: CsrMatrix, b: CsrMatrix): CsrMatrix;
  (a: Tensor | CsrMatrix, b: Tensor | CsrMatrix): Tensor;
}>({ name: "matmul", operands: ["a", "b"] }, (left: Tensor | CsrMatrix, right: Tensor | CsrMatrix) => {
  const [a, b] = [left, right].map((operand) => factorOf(operand, "an operand of matmul"));
  if (a.ndim === 0 || b.ndim === 0)
    fail("matmul needs operands with at least one axis", "To scale by a number, use mul.");
  const dtype = promoteAll("matmul", [a.dtype, b.dtype]);
  const text = message`matmul needs equal inner sizes, but ${a} and ${b}`;
  const inner = sameSize(a.sizes[a.ndim - 1], b.sizes[Math.max(0, b.ndim - 2)], text, transposeHint(a, b));
  if (left instanceof CsrMatrix && right instanceof CsrMatrix) return sparseProduct(left, right, dtype);
  const batch = broadcastShapes(
    [a.sizes.slice(0, -2), b.sizes.slice(0, -2)],
    message`matmul needs batches that broadcast, but ${a} and ${b}`,
  );
  const rows = a.sizes.slice(-2, -1);
  const columns = b.ndim > 1 ? b.sizes.slice(-1) : [];
  const [kept, reduced] = [axesOver([...batch, ...rows, ...columns]), axesOver([inner], "r")];
  const [at, [k]] = [indicesOf(kept), indicesOf(reduced)];
  const element = (x: TracedTensor, last: readonly Expr[]): Expr =>
    cast(broadcastElement(x, [...at.slice(0, batch.length), ...last], [...batch, ...x.sizes.slice(-2)]), dtype);
  const [i, j] = [at.slice(batch.length, batch.length + rows.length), at.slice(batch.length + rows.length)];
  return contract("matmul", kept, reduced, op.mul(element(a, [...i, k]), element(b, [k, ...j])));
});
