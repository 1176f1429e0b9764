/** Applies scalar ops to tensors and numbers, under the rules for dtypes and broadcasting. */
import {
  type DType,
  integerRange,
  isBigInteger,
  isFloat,
  isInexact,
  isInteger,
  kindOf,
  promote,
} from "../../ir/dtype.js";
import { type Expr, cast, constant } from "../../ir/expr.js";
import { and, clamp, equal, lessEqual, select } from "../../ir/ops/index.js";
import { type ScalarOp, type TypeRule, anyType } from "../../ir/scalar-op.js";
import { describe } from "../../runtime/arrays/format.js";
import { inexactOf, defaultFloat } from "../../runtime/tensors/default-float.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { compute } from "./build.js";
import { broadcastElement, broadcastShapes, check, message } from "./checks.js";
import { type Compare, compareByFloor, compareElements } from "./comparison.js";
import { currentTrace, fail } from "./trace.js";
import { TracedNumber, TracedTensor, toExpr, traced } from "./traced.js";

/**
 * An operand of a scalar op. A `weak` one is a plain number, which takes the dtype of the tensors that it meets:
 * its type says only whether it is a boolean, whole, or a fraction.
 */
export interface Scalar {
  readonly expr: Expr;
  readonly weak: boolean;
}

/** A number, bigint, boolean or run-time number from the user. */
export function weakScalar(value: unknown, what = "an operand"): Scalar {
  if (typeof value === "bigint") {
    if (value < -(2n ** 63n) || value >= 2n ** 64n) fail(`${value} does not fit in any dtype`);
    return { expr: constant(value, value < 2n ** 63n ? "int64" : "uint64"), weak: true };
  }
  if (typeof value === "number" || typeof value === "boolean" || value instanceof TracedNumber) {
    return { expr: toExpr(value), weak: true };
  }
  const hint = Array.isArray(value) || ArrayBuffer.isView(value) ? "Wrap it in tensor(…)." : undefined;
  return fail(`${what} must be a tensor or a number, but it is ${describe(value)}`, hint);
}

/**
 * A `weakScalar` that only ever reaches elements, and no size, so that a hidden parameter can take its place.
 * Among inexact tensors it makes no difference whether it is whole.
 */
export function elementScalar(value: unknown, what?: string, isAmongInexact = false): Scalar {
  const scalar = weakScalar(value, what);
  if (typeof value !== "number") return scalar;
  const trace = currentTrace();
  const parameter = trace.literals.add(value, scalar.expr.type === "index" && !isAmongInexact);
  if (!parameter) return scalar;
  trace.define([parameter], trace.root);
  return { ...scalar, expr: parameter };
}

export function promoteAll(caller: string, all: readonly DType[]): DType {
  return all.reduce(
    (a, b) =>
      promote(a, b) ?? fail(`${caller} cannot mix ${a} and ${b}: no dtype holds both`, "Convert one with astype."),
  );
}

/** The dtype in which an op with this rule works on these operands. */
export function commonDType(caller: string, operands: readonly Scalar[], rule: TypeRule = anyType): DType {
  if (rule.logical) return "bool";
  const strong = operands.filter(({ weak }) => !weak).map(({ expr }) => expr.type as DType);
  const weak = operands.filter((operand) => operand.weak).map(({ expr }) => expr);
  const [hasFraction, hasWhole] = [weak.some(({ type }) => isInexact(type)), weak.some(({ type }) => isInteger(type))];
  let dtype: DType;
  if (strong.length > 0) {
    dtype = promoteAll(caller, strong);
    dtype = hasFraction ? inexactOf(dtype) : hasWhole && dtype === "bool" ? "int32" : dtype;
  } else {
    const staysWhole = !rule.accepts.includes("float") || weak.every(({ type }) => type === "int64" || type === "bool");
    dtype = hasFraction ? defaultFloat() : !hasWhole ? "bool" : staysWhole ? "int64" : defaultFloat();
  }
  if (rule.inexact) dtype = inexactOf(dtype);
  if (!rule.accepts.includes(kindOf(dtype))) {
    const wanted = rule.accepts.includes("float") ? "" : ": it takes only integers";
    fail(`${caller} does not work on ${dtype}${wanted}`, dtype === "bool" ? "Convert it with astype." : undefined);
  }
  return dtype;
}

/** The range of `dtype`, cut to what the whole number's own type can hold. */
function rangeFor(whole: Expr, dtype: DType): [Expr, Expr] {
  const safe = BigInt(Number.MAX_SAFE_INTEGER);
  const [low, high] = integerRange(dtype);
  const [least, most] = whole.type === "index" ? [-safe, safe] : integerRange(whole.type);
  return [constant(low > least ? low : least, whole.type), constant(high < most ? high : most, whole.type)];
}

const mustFit = ({ expr, weak }: Scalar, dtype: DType): boolean => weak && isInteger(expr.type) && isInteger(dtype);

/** The operand as `dtype`. A whole number that does not fit is refused. */
export function convert(operand: Scalar, dtype: DType): Expr {
  const { expr } = operand;
  if (mustFit(operand, dtype)) {
    const [low, high] = rangeFor(expr, dtype);
    check(and(lessEqual(low, expr), lessEqual(expr, high)), message`${expr} does not fit in ${dtype}`);
  }
  return cast(expr, dtype);
}

/** A comparison by exact values, unless converting both sides to `dtype` is one. */
function compareExactly(op: ScalarOp, operands: readonly Scalar[], dtype: DType): Expr | undefined {
  if (operands.every(({ expr, weak }) => weak && !isBigInteger(expr.type)))
    return op(...operands.map(({ expr }) => cast(expr, "float64")));
  const whole = operands.find((operand) => mustFit(operand, dtype));
  if (whole) {
    // Every element compares with a number beyond its range just as the nearest end of that range does.
    const nearest = clamp(whole.expr, ...rangeFor(whole.expr, dtype));
    const inRange = op(...operands.map((operand) => cast(operand === whole ? nearest : operand.expr, dtype)));
    const beyond = op(...operands.map((operand) => (operand === whole ? whole.expr : nearest)));
    return select(equal(nearest, whole.expr), inRange, beyond);
  }
  const float = operands.find(({ expr }) => isFloat(expr.type));
  const integer = operands.find(({ expr }) => !isInexact(expr.type));
  // A plain number takes the dtype of a float tensor, as in NumPy.
  if (!float || !integer || (integer.weak && !float.weak)) return undefined;
  const compare: Compare = (own, other) => (integer === operands[0] ? op(own, other) : op(other, own));
  const value = integer.expr.type === "bool" ? cast(integer.expr, "uint8") : integer.expr;
  return (float.weak ? compareByFloor : compareElements)(compare, value, float.expr);
}

/** One element of `op` on these operands. */
export function applyScalar(op: ScalarOp, operands: readonly Scalar[], caller = op.opName): Expr {
  const conditions = op.type.conditional ? [cast(operands[0].expr, "bool")] : [];
  const values = operands.slice(conditions.length);
  const dtype = commonDType(caller, values, op.type);
  const isComparison = op.arity === 2 && op.type.result?.(dtype) === "bool";
  const exact = isComparison ? compareExactly(op, values, dtype) : undefined;
  return exact ?? op(...conditions, ...values.map((operand) => convert(operand, dtype)));
}

/** Broadcasts tensors and numbers together, and makes each element of the result from theirs. */
function mapElements(caller: string, given: readonly unknown[], element: (operands: Scalar[]) => Expr): TracedTensor {
  const dtypes = given.flatMap((operand) => (operand instanceof Tensor ? [operand.dtype] : []));
  const areInexact = dtypes.length > 0 && dtypes.every(isInexact);
  const operands = given.map((operand) =>
    operand instanceof Tensor ? traced(operand) : elementScalar(operand, `an operand of ${caller}`, areInexact),
  );
  const tensors = operands.filter((operand) => operand instanceof TracedTensor);
  const shapes = tensors.flatMap((tensor, at) => [...(at > 0 ? [" and "] : []), ...message`${tensor}`]);
  const text = [`${caller} needs shapes that broadcast, but `, ...shapes];
  const shape = broadcastShapes(
    tensors.map((tensor) => tensor.sizes),
    text,
  );
  return compute(shape, (indices) =>
    element(
      operands.map((operand) =>
        operand instanceof TracedTensor ? { expr: broadcastElement(operand, indices, shape), weak: false } : operand,
      ),
    ),
  );
}

/** Records `op`, element by element, on tensors and numbers. */
export const applyOp = (op: ScalarOp, operands: readonly unknown[], caller = op.opName): TracedTensor =>
  mapElements(caller, operands, (scalars) => applyScalar(op, scalars, caller));

/** A tensor as it is, or a number as a tensor without axes: of `dtype`, or else of the dtype that it has alone. */
export function asTensor(operand: unknown, caller: string, dtype?: DType): TracedTensor {
  if (operand instanceof Tensor) return traced(operand);
  return mapElements(caller, [operand], (scalars) => convert(scalars[0], dtype ?? commonDType(caller, scalars)));
}

export function castTo(tensor: TracedTensor, dtype: DType): TracedTensor {
  return tensor.dtype === dtype ? tensor : compute(tensor.sizes, (indices) => cast(tensor.element(indices), dtype));
}

/** The elementwise functions that `ein` knows by name. The library fills this in. */
export const elementwiseOps = new Map<string, ScalarOp>();
