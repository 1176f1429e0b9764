/** Magnitudes, signs, bounds and whole parts. */
import {
  type Expr,
  applyOp,
  asTensor,
  cast,
  castTo,
  compute,
  constant,
  defineScalarOp,
  elementwiseOps,
  fail,
  op,
  staticArgument,
  typeRule,
} from "../compiler/trace/index.js";
import { type DType, integerRange, isInexact, kindOf } from "../ir/dtype.js";
import { describe } from "../runtime/arrays/format.js";
import type { Tensor } from "../runtime/tensors/tensor.js";
import { dtypeOption } from "./creation.js";
import { type Operand, type Unary, elementwise } from "./elementwise.js";
import { type ElementwiseOptions, type OutPair, writingFunction } from "./output.js";

interface ConvertingOptions extends ElementwiseOptions {
  /** The result is converted to this. */
  readonly dtype?: DType;
}

elementwiseOps.set("abs", op.abs).set("absolute", op.abs).set("round", op.rint);

/** The magnitude. @example abs(tensor([-1, 2])) // [1, 2] */
export const abs = writingFunction<Unary<ConvertingOptions>>(
  { name: "abs", operands: ["x"], options: ["dtype"], isElementwise: true },
  (x: Operand, options: ConvertingOptions) => {
    const magnitude = applyOp(op.abs, [x]);
    return castTo(magnitude, dtypeOption(options, magnitude.dtype));
  },
);
/** Another name for `abs`. @example absolute(-2) // 2 */
export const absolute = abs;
/** The magnitude of a real number, as a float. @example fabs(tensor([-1n, 2n])) // [1, 2] */
export const fabs = elementwise<Unary>(
  defineScalarOp({ name: "fabs", arity: 1, type: typeRule.realFloating, simplify: op.abs }),
);

/** Rounds up. @example ceil(tensor([-1.5, 1.2])) // [-1, 2] */
export const ceil = elementwise<Unary>(op.ceil);
/** Rounds down. @example floor(tensor([-1.5, 1.2])) // [-2, 1] */
export const floor = elementwise<Unary>(op.floor);
/** Rounds toward 0. @example trunc(tensor([-1.5, 1.7])) // [-1, 1] */
export const trunc = elementwise<Unary>(op.trunc);

function roundFloat(x: Expr, decimals: number): Expr {
  if (decimals === 0) return op.rint(x);
  const scale = constant(Number(`1e${Math.abs(decimals)}`), x.type);
  if (decimals < 0) {
    const multiples = op.rint(op.div(x, scale));
    return op.select(op.isfinite(x), op.select(op.equal(multiples, 0), multiples, op.mul(multiples, scale)), x);
  }
  // What overflows has no digits that far down.
  const scaled = op.mul(x, scale);
  return op.select(op.isfinite(scaled), op.div(op.rint(scaled), scale), x);
}

/** Exactly, since a float cannot hold every 64-bit integer. */
function roundInteger(x: Expr, decimals: number): Expr {
  if (decimals >= 0) return x;
  if (10 ** -decimals > integerRange(x.type)[1]) return constant(0, x.type);
  const unit = constant(10n ** BigInt(-decimals), x.type);
  const [below, rest] = [op.floordiv(x, unit), op.remainder(x, unit)];
  const goesUp = op.less(op.sub(unit, rest), op.add(rest, op.and(below, 1)));
  return op.mul(op.add(below, cast(goesUp, x.type)), unit);
}

interface RoundOptions extends ConvertingOptions {
  /** How many places to keep after the point, or if negative to clear before it. */
  readonly decimals?: number;
}

/** Rounds to the nearest, with halves going to even. @example round(tensor([0.5, 1.5, 2.6])) // [0, 2, 3] */
export const round = writingFunction<Unary<RoundOptions>>(
  { name: "round", operands: ["x"], options: ["decimals", "dtype"], isElementwise: true },
  (operand: Operand, options: RoundOptions) => {
    const x = asTensor(operand, "round");
    const decimals = staticArgument(options.decimals ?? 0, "decimals");
    if (!Number.isSafeInteger(decimals)) fail(`decimals must be a whole number, but it is ${describe(decimals)}`);
    const rounded = (part: Expr): Expr => (isInexact(x.dtype) ? roundFloat : roundInteger)(part, decimals);
    return compute(x.sizes, (at) => cast(op.byParts(x.element(at), rounded), dtypeOption(options, x.dtype)));
  },
);

const fraction = defineScalarOp({
  name: "fraction",
  arity: 1,
  type: typeRule.realFloating,
  cost: 5,
  expand: (x) => op.copysign(op.select(op.equal(op.abs(x), Infinity), 0, op.sub(x, op.trunc(x))), x),
  partials: () => [1],
});

/** The fraction and the whole part, both with the sign of `x`. `out` is a pair. @example modf(tensor([-1.5, 2.25])) // [[-0.5, 0.25], [-1, 2]] */
export const modf = writingFunction<
  (x: Operand, options?: ElementwiseOptions<OutPair>) => [fraction: Tensor, whole: Tensor]
>({ name: "modf", operands: ["x"], isElementwise: true, givesPair: true }, (x: Operand) => {
  const fractions = applyOp(fraction, [x], "modf");
  return [fractions, applyOp(op.trunc, [castTo(asTensor(x, "modf"), fractions.dtype)])];
});

function realSign(x: Expr): Expr {
  const isPositive = cast(op.less(0, x), x.type);
  if (kindOf(x.type) === "unsigned" || x.type === "bool") return isPositive;
  return op.select(op.isnan(x), x, op.sub(isPositive, cast(op.less(x, 0), x.type)));
}

function signOp(name: string, onComplex: (z: Expr) => Expr): Unary {
  return elementwise<Unary>(
    defineScalarOp({ name, arity: 1, type: typeRule.anyType, cost: 4, expand: realSign, onComplex }),
  );
}

/** -1, 0 or 1. A complex number has the sign of its real part. @example sign(tensor([-3, 0, 2])) // [-1, 0, 1] */
export const sign = signOp("sign", (z) => op.complex(realSign(op.real(z)), 0));
/** Like `sign`, but a complex number gives `z / abs(z)`. @example imag(sgn(complex(3, 4))) // 0.8 */
export const sgn = signOp("sgn", (z) =>
  op.byParts(z, (part) => op.select(op.equal(op.abs(z), 0), 0, op.div(part, op.abs(z)))),
);

const clipOp = defineScalarOp({ name: "clip", arity: 3, type: typeRule.ordered, simplify: op.clamp });
elementwiseOps.set("clip", clipOp);

/** Keeps elements between two bounds, of which one may be null. @example clip(tensor([-5, 2, 9]), 0, 4) // [0, 2, 4] */
export const clip = writingFunction<
  (x: Operand, min: Operand | null, max?: Operand | null, options?: ElementwiseOptions) => Tensor
>(
  { name: "clip", operands: ["x", "min", "max?"], isElementwise: true },
  (x: Operand, min: Operand | null = null, max: Operand | null = null) => {
    if (min === null && max === null) fail("clip needs a min or a max, but both are null");
    if (min === null || max === null) return applyOp(min === null ? op.minimum : op.maximum, [x, min ?? max], "clip");
    return applyOp(clipOp, [x, min, max]);
  },
);
