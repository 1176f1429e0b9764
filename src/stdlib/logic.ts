import { op } from "../compiler/trace/index.js";
import { type Binary, type Ternary, type Unary, elementwise } from "./elementwise.js";

/** Whether elements are equal. @example equal(tensor([1, 2]), 2) // [false, true] */
export const equal = elementwise<Binary>(op.equal);
/** Whether elements differ. NaN differs from itself. @example notEqual(tensor([1, 2]), 2) // [true, false] */
export const notEqual = elementwise<Binary>(op.notEqual);
/** Whether both are other than 0. @example logicalAnd(tensor([0, 2]), true) // [false, true] */
export const logicalAnd = elementwise<Binary>(op.logicalAnd);
/** Whether either is other than 0. @example logicalOr(tensor([0, 2]), false) // [false, true] */
export const logicalOr = elementwise<Binary>(op.logicalOr);
/** Whether an element is NaN. @example isnan(tensor([1, NaN])) // [false, true] */
export const isnan = elementwise<Unary>(op.isnan);
/** Whether an element is neither infinite nor NaN. @example isfinite(tensor([1, Infinity])) // [true, false] */
export const isfinite = elementwise<Unary>(op.isfinite);
/** `a` where the condition holds, and `b` elsewhere. @example where(tensor([true, false]), 1, 2) // [1, 2] */
export const where = elementwise<Ternary>(op.select);
