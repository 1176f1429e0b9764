/** Elementwise arithmetic that has no operator. */
import {
  type Expr,
  type Scalar,
  applyOp,
  asTensor,
  cast,
  compute,
  convert,
  defineScalarOp,
  iterate,
  op,
  typeRule,
  weakScalar,
} from "../compiler/trace/index.js";
import { type DType, bytesOf, findDType, isInexact, partOf } from "../ir/dtype.js";
import type { Tensor } from "../runtime/tensors/tensor.js";
import { type Binary, type Operand, type Unary, elementwise } from "./elementwise.js";
import { type ElementwiseOptions, type OutPair, writingFunction } from "./output.js";

/** `a / b`, rounded down. @example floordiv(tensor([-7, 7]), 2) // [-4, 3] */
export const floordiv = elementwise<Binary>(op.floordiv, ["floordiv", "floorDivide"]);
/** Another name for `floordiv`. @example floorDivide(7, 2) // 3 */
export const floorDivide = floordiv;
/** What `floordiv` leaves, with the sign of `b`. @example remainder(tensor([-7, 7]), 3) // [2, 1] */
export const remainder = elementwise<Binary>(op.remainder, ["remainder", "mod"]);
/** Another name for `remainder`. @example mod(-7, 3) // 2 */
export const mod = remainder;

/** The results of `floordiv` and `remainder`. `out` is a pair. @example divmod(tensor([-7, 7]), 3) // [[-3, 2], [2, 1]] */
export const divmod = writingFunction<
  (a: Operand, b: Operand, options?: ElementwiseOptions<OutPair>) => [quotient: Tensor, remainder: Tensor]
>({ name: "divmod", operands: ["a", "b"], isElementwise: true, givesPair: true }, (a: Operand, b: Operand) =>
  [op.floordiv, op.remainder].map((part) => applyOp(part, [a, b], "divmod")),
);

/** The magnitude of `a` with the sign of `b`. @example copysign(tensor([1, -2]), -1) // [-1, -2] */
export const copysign = elementwise<Binary>(op.copysign);
/** `sqrt(a * a + b * b)`, without overflow on the way. @example hypot(3, 4) // 5 */
export const hypot = elementwise<Binary>(op.hypot);

/** Unsigned, since the least signed integer has no opposite. */
const magnitude = (x: Expr): Expr => cast(op.abs(x), findDType("unsigned", bytesOf(x.type)) as DType);

const euclid = (a: Expr, b: Expr): Expr =>
  iterate([magnitude(a), magnitude(b)], (larger, smaller) => ({
    condition: op.notEqual(smaller, 0),
    next: [smaller, op.fmod(larger, smaller)],
    result: larger,
  }));

function divisibility(name: string, expand: (a: Expr, b: Expr) => Expr): Binary {
  const row = { name, arity: 2, type: typeRule.integral, cost: 200 };
  return elementwise<Binary>(defineScalarOp({ ...row, expand: (a, b) => cast(expand(a, b), a.type) }));
}

/** The greatest common divisor of two integers. @example gcd(-12, 18) // 6 */
export const gcd = divisibility("gcd", euclid);
/** The least common multiple of two integers. @example lcm(-4, 6) // 12 */
export const lcm = divisibility("lcm", (a, b) => op.mul(op.floordiv(magnitude(a), euclid(a, b)), magnitude(b)));

interface NanToNumOptions extends ElementwiseOptions {
  /** What stands in for NaN. By default, 0. */
  readonly nan?: number | null;
  /** By default, the dtype's greatest finite number. */
  readonly posinf?: number | null;
  /** By default, the dtype's least finite number. */
  readonly neginf?: number | null;
}

const GREATEST_FLOAT32 = (2 - 2 ** -23) * 2 ** 127;
const REPLACEMENTS = ["nan", "posinf", "neginf"];

/** Replaces NaN and the infinities. @example nanToNum(tensor([NaN, Infinity, 1]), { posinf: 9 }) // [0, 9, 1] */
export const nanToNum = writingFunction<Unary<NanToNumOptions>>(
  { name: "nanToNum", operands: ["x"], options: REPLACEMENTS, runTimeOptions: REPLACEMENTS, isElementwise: true },
  (operand: Operand, options: NanToNumOptions) => {
    const x = asTensor(operand, "nanToNum");
    const greatest = partOf(x.dtype) === "float64" ? Number.MAX_VALUE : GREATEST_FLOAT32;
    const [nan, above, below]: Scalar[] = [
      options.nan ?? 0,
      options.posinf ?? greatest,
      options.neginf ?? -greatest,
    ].map((value, at) => weakScalar(value, `the ${REPLACEMENTS[at]} of nanToNum`));
    const finite = (part: Expr): Expr => {
      const as = (value: Scalar): Expr => convert(value, partOf(x.dtype));
      const replaced = op.select(op.isnan(part), as(nan), op.select(op.less(0, part), as(above), as(below)));
      return op.select(op.isfinite(part), part, replaced);
    };
    return compute(x.sizes, (at) => (isInexact(x.dtype) ? op.byParts(x.element(at), finite) : x.element(at)));
  },
);
