import { libraryFunction } from "../compiler/compiled.js";
import { defineScalarOp, elementwiseOps, applyOp, fail, op, typeRule } from "../compiler/trace/index.js";
import type { Tensor } from "../runtime/tensor.js";
import { type Binary, type Operand, type Unary, elementwise } from "./elementwise.js";

/** The magnitude. @example abs(tensor([-1, 2])) // [1, 2] */
export const abs = elementwise<Unary>(op.abs);
/** The square. @example square(tensor([-2, 3])) // [4, 9] */
export const square = elementwise<Unary>(op.square);
/** The square root. @example sqrt(tensor([4, 9])) // [2, 3] */
export const sqrt = elementwise<Unary>(op.sqrt);
/** e to the power of `x`. @example exp(tensor([0])) // [1] */
export const exp = elementwise<Unary>(op.exp);
/** `exp(x) - 1`, accurate near 0. @example expm1(tensor([1e-10])) // [1e-10] */
export const expm1 = elementwise<Unary>(op.expm1);
/** The natural logarithm. @example log(tensor([1])) // [0] */
export const log = elementwise<Unary>(op.log);
/** `log(1 + x)`, accurate near 0. @example log1p(tensor([1e-10])) // [1e-10] */
export const log1p = elementwise<Unary>(op.log1p);
/** The sine, of radians. @example sin(tensor([0])) // [0] */
export const sin = elementwise<Unary>(op.sin);
/** The cosine, of radians. @example cos(tensor([0])) // [1] */
export const cos = elementwise<Unary>(op.cos);
/** The hyperbolic tangent. @example tanh(tensor([0, 20])) // [0, 1] */
export const tanh = elementwise<Unary>(op.tanh);
/** The smaller of each pair. NaN wins. @example minimum(tensor([1, 5]), 3) // [1, 3] */
export const minimum = elementwise<Binary>(op.minimum);
/** The larger of each pair. NaN wins. @example maximum(tensor([1, 5]), 3) // [3, 5] */
export const maximum = elementwise<Binary>(op.maximum);

const clipOp = defineScalarOp({ name: "clip", arity: 3, type: typeRule.ordered, simplify: op.clamp });
elementwiseOps.set("clip", clipOp);

/** Keeps elements between two bounds, of which one may be null. @example clip(tensor([-5, 2, 9]), 0, 4) // [0, 2, 4] */
export const clip = libraryFunction<(x: Operand, min: Operand | null, max?: Operand | null) => Tensor>(
  { name: "clip", operands: ["x", "min", "max?"] },
  (x: Operand, min: Operand | null = null, max: Operand | null = null) => {
    if (min === null && max === null) fail("clip needs a min or a max, but both are null");
    if (min === null || max === null) return applyOp(min === null ? op.minimum : op.maximum, [x, min ?? max], "clip");
    return applyOp(clipOp, [x, min, max]);
  },
);
