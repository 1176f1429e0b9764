/** Makes a scalar op a function of the library. */
import type { LibraryEntry } from "../compiler/compiled.js";
import { applyToAny } from "../compiler/sparse/elementwise.js";
import { type ScalarOp, elementwiseOps } from "../compiler/trace/index.js";
import type { CsrMatrix } from "../runtime/sparse/matrix.js";
import type { Tensor } from "../runtime/tensors/tensor.js";
import { type ElementwiseOptions, writingFunction } from "./output.js";

/** A tensor, or a plain value that stands for one. */
export type Operand = Tensor | number | bigint | boolean;

export type Unary<Options = ElementwiseOptions> = (x: Operand, options?: Options) => Tensor;
export type Binary = (a: Operand, b: Operand, options?: ElementwiseOptions) => Tensor;
export type Ternary = (condition: Operand, a: Operand, b: Operand, options?: ElementwiseOptions) => Tensor;

/** With a sparse operand, the result is sparse. */
export type SparseBinary = { (a: CsrMatrix, b: CsrMatrix | Operand): CsrMatrix; (a: Operand, b: CsrMatrix): CsrMatrix };

const OPERAND_NAMES = [[], ["x"], ["a", "b"], ["condition", "a", "b"]];

/** `names` are the function's own, then its aliases. `ein` knows it by each. */
export function elementwise<F extends Unary | Binary | Ternary>(
  op: ScalarOp,
  names: readonly string[] = [op.opName],
  isConstant?: LibraryEntry["isConstant"],
): F {
  for (const name of names) elementwiseOps.set(name, op);
  const entry = { name: names[0], operands: OPERAND_NAMES[op.arity], isConstant, isElementwise: true };
  return writingFunction<F>(entry, (...args: unknown[]) => applyToAny(op, args.slice(0, op.arity), names[0]));
}
