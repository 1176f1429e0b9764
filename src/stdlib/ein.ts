/** Index notation. */
import { libraryFunction } from "../compiler/compiled.js";
import { traceEin, traceEinsum } from "../compiler/ein/index.js";
import { fail, isTracing } from "../compiler/trace/index.js";
import { describe } from "../runtime/arrays/format.js";
import type { CsrMatrix } from "../runtime/sparse/matrix.js";
import type { Tensor } from "../runtime/tensors/tensor.js";
import type { Operand } from "./elementwise.js";

const runEin = libraryFunction<(pieces: readonly string[], operands: readonly unknown[]) => Tensor>(
  { name: "ein", operands: ["text", "operands"] },
  (pieces: readonly string[], operands: readonly unknown[]) => traceEin(pieces, operands),
);

/**
 * A tensor given by a formula for its elements: `[out indices] = reducer(indices) expression`.
 * Without a reducer, the indices that are missing on the left are summed. One operand of a sum may be sparse.
 * @example
 * const [x, c] = [tensor([[0, 0], [5, 5]]), tensor([[4, 4], [1, 0]])];
 * const distance = ein`[i,j] = sum(f) (${x}[i,f] - ${c}[j,f]) ** 2`;
 * ein`[i] = argmin(j) ${distance}[i,j]`; // [1, 0]
 */
export function ein(text: TemplateStringsArray, ...operands: (Operand | CsrMatrix)[]): Tensor {
  const pieces: unknown = (text as Partial<TemplateStringsArray> | undefined)?.raw;
  if (!Array.isArray(pieces))
    fail("ein is a tag: write ein`[i] = …`, without parentheses", "For a string, use einsum.");
  return isTracing() ? traceEin(text.raw, operands, text) : runEin(text.raw, operands);
}

/**
 * NumPy's `einsum`, with `...` for broadcast axes and an output that may be left implicit.
 * @example
 * const a = tensor([[1, 2], [3, 4]]);
 * einsum("ij,jk->ik", a, a); // [[7, 10], [15, 22]]
 * einsum("ii", a); // 5
 */
export const einsum = libraryFunction<(subscripts: string, ...operands: Operand[]) => Tensor>(
  { name: "einsum", operands: ["subscripts", "...operands"] },
  (subscripts: unknown, operands: readonly Operand[]) =>
    typeof subscripts === "string"
      ? traceEinsum(subscripts, operands)
      : fail(`einsum takes its subscripts first, as a string, but was given ${describe(subscripts)}`),
);
