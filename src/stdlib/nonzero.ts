import { libraryFunction } from "../compiler/compiled.js";
import { cast, compute, fail, offsetsOfTrue, op, traced } from "../compiler/trace/index.js";
import type { Tensor } from "../runtime/tensors/tensor.js";

/**
 * Where the elements that are not 0 stand, in row-major order: one tensor of indices for each axis.
 * @example nonzero(tensor([[0, 7], [5, 0]]))[1] // [1, 0]
 */
export const nonzero = libraryFunction<(x: Tensor) => Tensor<"int64", 1>[]>(
  { name: "nonzero", operands: ["x"] },
  (operand: Tensor) => {
    const x = traced(operand, "the operand of nonzero");
    if (x.ndim === 0) fail("nonzero needs a tensor with at least one axis");
    const offsets = offsetsOfTrue(x);
    return x.sizes.map((_, axis) =>
      compute(offsets.sizes, (at) => cast(op.unravel(cast(offsets.element(at), "index"), x.sizes)[axis], "int64")),
    );
  },
);
