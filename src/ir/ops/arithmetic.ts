/** Sums, products, quotients and extremes. On indices they keep to the polynomial normal form. */
import { isNonnegative, provablyAtMost } from "../bounds.js";
import { clampedExtreme } from "../clamped.js";
import { bitsOf, isFloat, isInexact, isInteger, kindOf } from "../dtype.js";
import { type Expr, TRUE, ZERO, bitcast, cast, constant, constantOf, int } from "../expr.js";
import { differenceOf, divideTerms, productOf, sumOf } from "../polynomial.js";
import {
  type ScalarOp,
  anyType,
  defineScalarOp,
  floating,
  integral,
  isOp,
  numeric,
  ordered,
  predicate,
  realFloating,
  realNumeric,
  realValued,
} from "../scalar-op.js";
import { spell } from "../sizes.js";
import { complex, imag, real } from "./complex.js";
import { and, equal, isnan, less, lessEqual, notEqual, or, select, xor } from "./logic.js";

/** Adding this changes nothing. For floats it is -0: adding +0 would turn -0 into +0. */
const isNeutral = (x: Expr): boolean => Object.is(constantOf(x), isInexact(x.type) ? -0 : 0);
const isOne = (x: Expr): boolean => constantOf(x) === 1;

export const add: ScalarOp = defineScalarOp({
  name: "add",
  arity: 2,
  type: anyType,
  simplify: (a, b) => {
    if (a.type === "index") return sumOf([a, b]);
    if (a.type === "bool") return or(a, b);
    return isNeutral(a) ? b : isNeutral(b) ? a : undefined;
  },
  onComplex: (a, b) => complex(add(real(a), real(b)), add(imag(a), imag(b))),
  partials: () => [1, 1],
});

export const sub: ScalarOp = defineScalarOp({
  name: "sub",
  arity: 2,
  type: numeric,
  simplify: (a, b) => (a.type === "index" ? differenceOf(a, b) : Object.is(constantOf(b), 0) ? a : undefined),
  onComplex: (a, b) => complex(sub(real(a), real(b)), sub(imag(a), imag(b))),
  partials: () => [1, -1],
});

export const neg: ScalarOp = defineScalarOp({
  name: "neg",
  arity: 1,
  type: numeric,
  simplify: (x) => {
    if (!isInexact(x.type)) return sub(0, x);
    return isOp(x, neg) ? x.args[0] : x.kind === "constant" && isFloat(x.type) ? constant(-x.value, x.type) : undefined;
  },
  onComplex: (z) => complex(neg(real(z)), neg(imag(z))),
  partials: () => [-1],
});

export const mul: ScalarOp = defineScalarOp({
  name: "mul",
  arity: 2,
  type: anyType,
  simplify: (a, b) => {
    if (a.type === "index") return productOf([a, b]);
    if (a.type === "bool") return and(a, b);
    return isOne(a) ? b : isOne(b) ? a : undefined;
  },
  onComplex: (a, b) =>
    complex(sub(mul(real(a), real(b)), mul(imag(a), imag(b))), add(mul(real(a), imag(b)), mul(imag(a), real(b)))),
  partials: (a, b) => [b, a],
});

/** `a * b + c`, which a target may round once, twice, or not until the result is stored. */
export const multiplyAdd: ScalarOp = defineScalarOp({
  name: "multiplyAdd",
  arity: 3,
  type: anyType,
  simplify: (a, b, c) => (isFloat(a.type) ? undefined : add(mul(a, b), c)),
  expand: (a, b, c) => add(mul(a, b), c),
  partials: (a, b) => [b, a, 1],
});

export const square = defineScalarOp({ name: "square", arity: 1, type: anyType, simplify: (x) => mul(x, x) });

export const div: ScalarOp = defineScalarOp({
  name: "div",
  arity: 2,
  type: floating,
  cost: 4,
  simplify: (a, b) => (isOne(b) ? a : undefined),
  onComplex: (a, b) => {
    // Scaled by the divisor's larger part, so that its squares cannot overflow.
    const scale = maximum(abs(real(b)), abs(imag(b)));
    const vanishes = equal(scale, 0);
    const [c, d] = [select(vanishes, 1, div(real(b), scale)), select(vanishes, 0, div(imag(b), scale))];
    const norm = add(mul(c, c), mul(d, d));
    const part = (x: Expr): Expr => div(div(x, norm), scale);
    return complex(part(add(mul(real(a), c), mul(imag(a), d))), part(sub(mul(imag(a), c), mul(real(a), d))));
  },
  partials: (_, b, result) => [div(1, b), neg(div(result, b))],
});

export const abs: ScalarOp = defineScalarOp({
  name: "abs",
  arity: 1,
  type: realValued,
  simplify: (x) => (kindOf(x.type) === "unsigned" || x.type === "bool" || isNonnegative(x) ? x : undefined),
  expand: (x) => select(less(x, 0), neg(x), x),
  onComplex: (z) => hypot(real(z), imag(z)),
  partials: (x) => [sub(cast(less(0, x), x.type), cast(less(x, 0), x.type))],
  bounds: ([low, high]) => [0, Math.max(-low, high)],
});

export const isfinite: ScalarOp = defineScalarOp({
  name: "isfinite",
  arity: 1,
  type: predicate,
  simplify: (x) => (isInexact(x.type) ? undefined : TRUE),
  expand: (x) => less(abs(x), Infinity),
  onComplex: (z) => and(isfinite(real(z)), isfinite(imag(z))),
});

export const copysign: ScalarOp = defineScalarOp({
  name: "copysign",
  arity: 2,
  type: realFloating,
  expand: (magnitude, sign) => {
    const word = magnitude.type === "float32" ? "uint32" : "uint64";
    const signBit = constant(1n << BigInt(bitsOf(word) - 1), word);
    return bitcast(or(bitcast(abs(magnitude), word), and(bitcast(sign, word), signBit)), magnitude.type as "float32");
  },
  partials: (magnitude, _, result) => [mul(copysign(1, magnitude), copysign(1, result)), 0],
});

export const sqrt: ScalarOp = defineScalarOp({
  name: "sqrt",
  arity: 1,
  type: floating,
  cost: 4,
  onComplex: (z) => {
    const large = sqrt(add(mul(abs(real(z)), 0.5), mul(abs(z), 0.5)));
    const small = select(equal(large, 0), 0, div(abs(imag(z)), mul(large, 2)));
    const leftHalf = less(real(z), 0);
    return complex(select(leftHalf, small, large), copysign(select(leftHalf, large, small), imag(z)));
  },
  partials: (_, result) => [div(0.5, result)],
});

/** `part / length`, and 0 where the length is: a norm has no slope there, and PyTorch takes it as level. */
function shareOfNorm(part: Expr, length: Expr): Expr {
  const vanishes = equal(length, 0);
  // The division is kept from 0 too, or the second derivative would be NaN.
  return select(vanishes, 0, div(part, select(vanishes, 1, length)));
}

/** The root of a sum of squares. It differs from `sqrt` only in its derivative at 0. */
export const normOfSquares: ScalarOp = defineScalarOp({
  name: "normOfSquares",
  arity: 1,
  type: realFloating,
  cost: 4,
  expand: (squares) => sqrt(squares),
  partials: (_, result) => [shareOfNorm(constant(0.5, result.type), result)],
});

export const hypot: ScalarOp = defineScalarOp({
  name: "hypot",
  arity: 2,
  type: realFloating,
  cost: 12,
  // Scaled by the larger leg, so that the squares cannot overflow.
  expand: (a, b) => {
    const [long, short] = [maximum(abs(a), abs(b)), minimum(abs(a), abs(b))];
    const ratio = select(equal(long, 0), 0, div(short, long));
    const infinite = or(equal(abs(a), Infinity), equal(abs(b), Infinity));
    return select(infinite, Infinity, mul(long, sqrt(multiplyAdd(ratio, ratio, 1))));
  },
  partials: (a, b, result) => [shareOfNorm(a, result), shareOfNorm(b, result)],
});

/** `beats(a, b)` orders the operands. A NaN wins from either side. */
function defineExtreme(name: "minimum" | "maximum", beats: (a: Expr, b: Expr) => Expr): ScalarOp {
  const pick = name === "minimum" ? Math.min : Math.max;
  const op: ScalarOp = defineScalarOp({
    name,
    arity: 2,
    type: ordered,
    simplify: (a, b) => {
      if (a.type === "bool") return name === "minimum" ? and(a, b) : or(a, b);
      if (a === b || (isOp(a, op) && a.args.includes(b))) return a;
      if (a.type !== "index") return undefined;
      const clamped = clampedExtreme(name, a, b);
      if (clamped) return spell(clamped);
      const sorted = provablyAtMost(a, b) ? [a, b] : provablyAtMost(b, a) ? [b, a] : undefined;
      return sorted?.[name === "minimum" ? 0 : 1] ?? (a.kind === "constant" ? op(b, a) : undefined);
    },
    // With a constant on the left, one comparison does: it is false when the other side is NaN.
    expand: (a, b) =>
      b.kind === "constant" && !Number.isNaN(b.value)
        ? select(beats(b, a), b, a)
        : select(or(beats(a, b), isnan(a)), a, b),
    partials: (a, b) => {
      const share = select(equal(a, b), constant(0.5, a.type), cast(beats(a, b), a.type));
      return [share, sub(1, share)];
    },
    bounds: (a, b) => [pick(a[0], b[0]), pick(a[1], b[1])],
  });
  return op;
}

export const minimum = defineExtreme("minimum", (a, b) => less(a, b));
export const maximum = defineExtreme("maximum", (a, b) => less(b, a));
export const clamp = (x: Expr, low: Expr | number, high: Expr | number): Expr => minimum(maximum(x, low), high);

function defineRounding(name: string): ScalarOp {
  return defineScalarOp({ name, arity: 1, type: ordered, simplify: (x) => (isFloat(x.type) ? undefined : x) });
}

export const floor = defineRounding("floor");
export const ceil = defineRounding("ceil");
export const trunc = defineRounding("trunc");
/** To the nearest whole number, with halves going to even. */
export const rint = defineRounding("rint");

/** The machine's truncating division and its remainder. The divisor is not 0, and the quotient does not overflow. */
export const quot = defineScalarOp({ name: "quot", arity: 2, type: integral, cost: 20 });
export const rem = defineScalarOp({ name: "rem", arity: 2, type: integral, cost: 20 });

/** A divisor that cannot trap: 0 and -1 become 1, and the caller mends the result. */
function safeDivisor(b: Expr): { divisor: Expr; isZero: Expr; isMinusOne: Expr } {
  const isZero = equal(b, 0);
  const isMinusOne = kindOf(b.type) === "signed" ? equal(b, -1) : constant(false, "bool");
  return { divisor: select(or(isZero, isMinusOne), 1, b), isZero, isMinusOne };
}

/** Whether the truncated remainder `rest` lies on the wrong side of zero for a floored division by `b`. */
const overshoots = (rest: Expr, b: Expr): Expr => and(notEqual(rest, 0), xor(less(rest, 0), less(b, 0)));
const neverNegative = (a: Expr, b: Expr): boolean =>
  kindOf(a.type) === "unsigned" || (isNonnegative(a) && isNonnegative(b));

export const fmod: ScalarOp = defineScalarOp({
  name: "fmod",
  arity: 2,
  type: realNumeric,
  cost: 20,
  simplify: (a, b) => (a.type === "index" && neverNegative(a, b) ? remainder(a, b) : undefined),
  expand: (a, b) => (isInteger(a.type) ? rem(a, safeDivisor(b).divisor) : undefined),
  partials: (a, b) => [1, neg(trunc(div(a, b)))],
});

export const remainder: ScalarOp = defineScalarOp({
  name: "remainder",
  arity: 2,
  type: realNumeric,
  cost: 22,
  simplify: (a, b) => {
    if (a.type !== "index") return undefined;
    const [x, y] = [constantOf(a), constantOf(b)];
    if (x !== undefined && y) return int(x - y * Math.floor(x / y));
    return divideTerms(a, b).rest === ZERO ? ZERO : undefined;
  },
  expand: (a, b) => {
    if (neverNegative(a, b)) return rem(a, safeDivisor(b).divisor);
    const rest = fmod(a, b);
    const floored = select(overshoots(rest, b), add(rest, b), rest);
    return isFloat(a.type) ? select(equal(rest, 0), copysign(0, b), floored) : floored;
  },
  partials: (a, b) => [1, neg(floordiv(a, b))],
  bounds: (_, [low, high]) => (low >= 0 ? [0, Math.max(0, high - 1)] : undefined),
});

export const floordiv: ScalarOp = defineScalarOp({
  name: "floordiv",
  arity: 2,
  type: realNumeric,
  cost: 24,
  simplify: (a, b) => {
    const divisor = a.type === "index" ? constantOf(b) : undefined;
    if (!divisor) return undefined;
    const { quotient, rest } = divideTerms(a, b);
    return rest.kind === "constant" ? add(quotient, Math.floor(Number(rest.value) / divisor)) : undefined;
  },
  expand: (a, b) => {
    if (isFloat(a.type)) {
      // `a - rest` is a multiple of `b`, so this is exact where `floor(a / b)` is not: 1 // 0.1 is 9.
      const rest = fmod(a, b);
      const floored = rint(sub(div(sub(a, rest), b), cast(overshoots(rest, b), a.type)));
      return select(equal(b, 0), div(a, b), select(equal(floored, 0), copysign(0, div(a, b)), floored));
    }
    const { divisor, isZero, isMinusOne } = safeDivisor(b);
    if (neverNegative(a, b)) return select(isZero, 0, quot(a, divisor));
    const floored = sub(quot(a, divisor), cast(overshoots(rem(a, divisor), b), a.type));
    return select(isZero, 0, select(isMinusOne, neg(a), floored));
  },
  bounds: (a, b) =>
    a[0] >= 0 && b[0] >= 0
      ? [b[0] > 0 && b[1] < Infinity ? Math.floor(a[0] / b[1]) : 0, Math.floor(a[1] / Math.max(1, b[0]))]
      : undefined,
});

/** For a positive divisor. */
export const ceildiv = (a: Expr, b: Expr | number): Expr => floordiv(sub(add(a, b), 1), b);
export const roundUp = (a: Expr, multiple: number): Expr => mul(ceildiv(a, multiple), multiple);

/** The subscripts of the element at a row-major offset. */
export function unravel(offset: Expr, shape: readonly Expr[]): Expr[] {
  const subscripts: Expr[] = [];
  let rest = offset;
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    subscripts[axis] = axis === 0 ? rest : remainder(rest, shape[axis]);
    rest = floordiv(rest, shape[axis]);
  }
  return subscripts;
}

/** Counts a negative index from the end. */
export const wrapIndex = (index: Expr, size: Expr): Expr => select(lessEqual(0, index), index, add(index, size));

/** For a divisor that is known to divide, and not to be 0. */
export function exactQuotient(a: Expr, b: Expr): Expr {
  const { quotient, rest } = divideTerms(a, b);
  return rest === ZERO ? quotient : floordiv(a, b);
}
