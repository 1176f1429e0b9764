// An operator is JavaScript's own on plain values, an expression on run-time numbers, and a library function on tensors.
import { TensorcError } from "../../ir/error.js";
import { CsrMatrix } from "../../runtime/sparse/matrix.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { libraryFunction } from "../compiled.js";
import { applyToAny } from "../sparse/elementwise.js";
import { type ScalarOp, TracedNumber, defineScalarOp, fromExpr, op, typeRule } from "../trace/index.js";
import { calledAt } from "./calls.js";
import { equals, not } from "./conditions.js";
import { binaryOnNumbers, exprOf, isNumeric, unaryOnNumbers } from "./numbers.js";
import type { Site } from "./positions.js";
import { text } from "./region.js";
import { describe, isTensor } from "./values.js";

/** The op on tensors, and the operator on plain values, whose types only JavaScript checks. */
type Row<Operands extends number[]> = readonly [
  onTensors: ScalarOp | undefined,
  plain: (...operands: Operands) => unknown,
];

const binaryOperators: Readonly<Record<string, Row<[number, number]>>> = {
  "+": [op.add, (a, b) => a + b],
  "-": [op.sub, (a, b) => a - b],
  "*": [op.mul, (a, b) => a * b],
  "/": [op.div, (a, b) => a / b],
  "%": [op.fmod, (a, b) => a % b],
  "**": [op.pow, (a, b) => a ** b],
  "<": [op.less, (a, b) => a < b],
  "<=": [op.lessEqual, (a, b) => a <= b],
  ">": [op.greater, (a, b) => a > b],
  ">=": [op.greaterEqual, (a, b) => a >= b],
  "&": [op.and, (a, b) => a & b],
  "|": [op.or, (a, b) => a | b],
  "^": [op.xor, (a, b) => a ^ b],
  "<<": [op.leftShift, (a, b) => a << b],
  ">>": [op.rightShift, (a, b) => a >> b],
  ">>>": [undefined, (a, b) => a >>> b],
};

const identity = defineScalarOp({ name: "pos", arity: 1, type: typeRule.numeric, simplify: (x) => x });

const unaryOperators: Readonly<Record<string, Row<[number]>>> = {
  "-": [op.neg, (x) => -x],
  "+": [identity, (x) => +x],
  "~": [op.not, (x) => ~x],
  "!": [op.logicalNot, (x) => !x],
};

const isArray = (value: unknown): value is Tensor | CsrMatrix => isTensor(value) || value instanceof CsrMatrix;

export function binary(at: Site, a: unknown, operator: string, b: unknown): unknown {
  if (operator === "===" || operator === "==") return equals(at, a, operator, b);
  if (operator === "!==" || operator === "!=") return not(equals(at, a, operator === "!=" ? "==" : "===", b));
  const [scalarOp, plain] = binaryOperators[operator];
  if (operator === "+" && (typeof a === "string" || typeof b === "string")) {
    const [left, right] = [a, b].map((side) => (isArray(side) ? side.toString() : text(at, side)));
    return plain(left as number, right as number);
  }
  if (isArray(a) || isArray(b)) return onTensors(at, operator, scalarOp, [a, b]);
  if (!(a instanceof TracedNumber) && !(b instanceof TracedNumber)) return plain(a as number, b as number);
  if (isNumeric(a) && isNumeric(b)) return fromExpr(binaryOnNumbers[operator](exprOf(a), exprOf(b)));
  throw new TensorcError(`${operator} cannot be applied to ${describe(a)} and ${describe(b)}`, at);
}

export function unary(at: Site, operator: string, x: unknown): unknown {
  const [scalarOp, plain] = unaryOperators[operator];
  if (isArray(x)) return onTensors(at, operator, scalarOp, [x]);
  return x instanceof TracedNumber ? fromExpr(unaryOnNumbers[operator](x.expr)) : plain(x as number);
}

export const elementsEqual = (at: Site, a: unknown, b: unknown): unknown => onTensors(at, "===", op.equal, [a, b]);

export function typeOf(value: unknown): string {
  if (!(value instanceof TracedNumber)) return typeof value;
  return value.expr.type === "bool" ? "boolean" : "number";
}

const functions = new Map<ScalarOp, (...operands: unknown[]) => unknown>();

/** The exponents that `pow` has a faster way for. Outside a trace, each is worth a compilation of its own. */
const SPECIAL_EXPONENTS = [-1, 0.5, 2, 3, 4];

export function onTensors(at: Site, operator: string, scalarOp: ScalarOp | undefined, operands: unknown[]): unknown {
  if (!scalarOp) throw new TensorcError(`${operator} does not work on tensors`, at, "Use >> on an unsigned dtype.");
  if (!functions.has(scalarOp)) {
    const isConstant = (value: number, path: string) =>
      scalarOp === op.pow && path === "b" && SPECIAL_EXPONENTS.includes(value);
    const entry = { name: scalarOp.opName, operands: ["a", "b"].slice(0, scalarOp.arity), isConstant };
    functions.set(
      scalarOp,
      libraryFunction(entry, (...args: unknown[]) => applyToAny(scalarOp, args.slice(0, scalarOp.arity))),
    );
  }
  return calledAt(at, () => functions.get(scalarOp)!(...operands));
}
