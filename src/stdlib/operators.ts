/** The function behind each operator. */
import { defineScalarOp, op, typeRule } from "../compiler/trace/index.js";
import type { CsrMatrix } from "../runtime/sparse/matrix.js";
import { type Binary, type SparseBinary, type Unary, elementwise } from "./elementwise.js";

/** `a + b`. @example add(tensor([1, 2]), 10) // [11, 12] */
export const add = elementwise<SparseBinary & Binary>(op.add);
/** `a - b`. @example sub(1, tensor([1, 2])) // [0, -1] */
export const sub = elementwise<SparseBinary & Binary>(op.sub, ["sub", "subtract"]);
/** Another name for `sub`. @example subtract(3, 1) // 2 */
export const subtract = sub;
/** `a * b`. @example mul(tensor([1, 2]), 3) // [3, 6] */
export const mul = elementwise<SparseBinary & Binary>(op.mul, ["mul", "multiply"]);
/** Another name for `mul`. @example multiply(3, 2) // 6 */
export const multiply = mul;
/** `a / b`. Integers give `float32`. @example div(tensor([1, 2]), 4) // [0.25, 0.5] */
export const div = elementwise<SparseBinary & Binary>(op.div, ["div", "divide"]);
/** Another name for `div`. @example divide(3, 2) // 1.5 */
export const divide = div;
/** `a % b`, with the sign of `a`. @example fmod(tensor([-7, 7]), 3) // [-1, 1] */
export const fmod = elementwise<Binary>(op.fmod);

/** The exponents that have a cheaper form than the general one. */
const SIMPLE_EXPONENTS = [-1, 0, 0.5, 1, 2, 3, 4];

/** `a ** b`. @example pow(tensor([2, 3]), 2) // [4, 9] */
export const pow = elementwise<Binary>(
  op.pow,
  ["pow", "power"],
  (value, path) => path === "b" && SIMPLE_EXPONENTS.includes(value),
);
/** Another name for `pow`. @example power(2, 5) // 32 */
export const power = pow;
/** `-x`. @example neg(tensor([1, -2])) // [-1, 2] */
export const neg = elementwise<((x: CsrMatrix) => CsrMatrix) & Unary>(op.neg, ["neg", "negative"]);
/** Another name for `neg`. @example negative(2) // -2 */
export const negative = neg;
/** `+x`. @example pos(tensor([1, -2])) // [1, -2] */
export const pos = elementwise<Unary>(
  defineScalarOp({ name: "pos", arity: 1, type: typeRule.numeric, simplify: (x) => x }),
  ["pos", "positive"],
);
/** Another name for `pos`. @example positive(-2) // -2 */
export const positive = pos;

/** `a < b`. @example less(tensor([1, 2]), 2) // [true, false] */
export const less = elementwise<Binary>(op.less);
/** `a <= b`. @example lessEqual(tensor([1, 3]), 2) // [true, false] */
export const lessEqual = elementwise<Binary>(op.lessEqual);
/** `a > b`. @example greater(tensor([1, 3]), 2) // [false, true] */
export const greater = elementwise<Binary>(op.greater);
/** `a >= b`. @example greaterEqual(tensor([1, 2]), 2) // [false, true] */
export const greaterEqual = elementwise<Binary>(op.greaterEqual);

/** `a & b`. @example bitwiseAnd(13, 17) // 1 */
export const bitwiseAnd = elementwise<Binary>(op.and);
/** `a | b`. @example bitwiseOr(13, 16) // 29 */
export const bitwiseOr = elementwise<Binary>(op.or);
/** `a ^ b`. @example bitwiseXor(13, 17) // 28 */
export const bitwiseXor = elementwise<Binary>(op.xor);
/** `~x`. @example invert(tensor([13], { dtype: "uint8" })) // [242] */
export const invert = elementwise<Unary>(op.not, ["invert", "bitwiseNot"]);
/** Another name for `invert`. @example bitwiseNot(13) // -14 */
export const bitwiseNot = invert;
/** `a << b`. A shift past the width gives 0. @example leftShift(5, 2) // 20 */
export const leftShift = elementwise<Binary>(op.leftShift);
/** `a >> b`. A shift past the width gives 0, or -1 for a negative number. @example rightShift(20, 2) // 5 */
export const rightShift = elementwise<Binary>(op.rightShift);
/** `!x`. @example logicalNot(tensor([0, 2])) // [true, false] */
export const logicalNot = elementwise<Unary>(op.logicalNot);
