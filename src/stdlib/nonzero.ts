import { libraryFunction } from "../compiler/compiled.js";
import {
  type Expr,
  cast,
  compute,
  constant,
  fail,
  op,
  productOf,
  readBack,
  reduce,
  reshaped,
  scan,
  scatter,
  traced,
} from "../compiler/trace/index.js";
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
    const mask = reshaped(
      compute(x.sizes, (at) => cast(x.element(at), "bool")),
      [productOf(x.sizes)],
    );
    const counted = (at: Expr[]): Expr => cast(mask.element(at), "int64");
    const total = readBack(reduce("sum", [], mask.sizes, (_, at) => counted(at)));
    const shape = [op.maximum(cast(total, "index"), 0)];
    const upTo = scan("sum", mask.sizes, 0, counted);
    const blank = compute(shape, () => constant(0, "int64"), mask.split);
    const offsets = scatter("replace", blank, mask.sizes, (at) => ({
      subscripts: [op.sub(cast(upTo.element(at), "index"), 1)],
      guard: mask.element(at),
      term: cast(at[0], "int64"),
    }));
    return x.sizes.map((_, axis) =>
      compute(shape, (at) => cast(op.unravel(cast(offsets.element(at), "index"), x.sizes)[axis], "int64")),
    );
  },
);
