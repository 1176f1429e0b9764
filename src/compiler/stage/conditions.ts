// Values as conditions, and the operators that evaluate their right side only sometimes.
import { TensorcError } from "../../ir/error.js";
import type { Expr } from "../../ir/expr.js";
import { equal, not as negated } from "../../ir/ops/index.js";
import { productOf } from "../../ir/polynomial.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import {
  TracedNumber,
  at as locatedAt,
  check,
  isTracing,
  isWholeTensor,
  message,
  readBack,
  traced,
  wholeNumber,
} from "../trace/index.js";
import { branch } from "./branch.js";
import { undecidedIdentity } from "./identity.js";
import { type Truth, binaryOnNumbers, exprOf, isNumeric, isTruthy, scalarTypeOf, truthFrom } from "./numbers.js";
import { binary, elementsEqual } from "./operators.js";
import type { Site } from "./positions.js";
import { isSealed } from "./seals.js";
import { Optional, describe, isAbsent, isTensor, knownNow, read } from "./values.js";

const MANY_ELEMENTS_HINT =
  "Reduce it with all or any, or choose element by element with where. To ask if there is a tensor, compare with undefined.";

/** Whether a value counts as true. A tensor must have one element, which is read back. */
export function test(at: Site, held: unknown): Truth {
  if (typeof held === "boolean") return held;
  if (held instanceof Optional) return and(at, truthFrom(held.isPresent), () => test(at, held.value));
  const value = read(at, held);
  if (value instanceof TracedNumber) return truthFrom(isTruthy(value.expr));
  if (!isTensor(value)) return Boolean(value);
  return isTracing() ? truthFrom(locatedAt(at, () => readElement(value))) : readElementNow(at, value);
}

function readElement(tensor: Tensor): Expr {
  const condition = traced(tensor);
  const text = message`a condition must have one element, but its shape is ${condition.sizes}`;
  check(equal(productOf(condition.sizes), 1), text, MANY_ELEMENTS_HINT);
  return isTruthy(readBack(condition));
}

function readElementNow(at: Site, tensor: Tensor): boolean {
  if (tensor.size === 1) return tensor.dataSync().some(Boolean);
  throw new TensorcError(`a condition must have one element, but it is ${describe(tensor)}`, at, MANY_ELEMENTS_HINT);
}

/**
 * `a operator b` as a condition. An integer tensor without axes that meets a whole number is compared on the host, so a
 * loop that counts up to one needs no work for its test.
 */
export function compare(at: Site, a: unknown, operator: string, b: unknown): Truth {
  const isWhole = (side: unknown): boolean => scalarTypeOf(side) === "index";
  const isOnHost = isTracing() && ((isWhole(a) && isWholeTensor(b)) || (isWholeTensor(a) && isWhole(b)));
  if (!isOnHost) return test(at, operator === "==" ? elementsEqual(at, a, b) : binary(at, a, operator, b));
  return locatedAt(at, () => truthFrom(binaryOnNumbers[operator](wholeNumber(a, "a side"), wholeNumber(b, "a side"))));
}

/** A condition in code whose control flow is JavaScript's own. */
export function truth(at: Site, value: unknown): boolean {
  return Boolean(decided(at, test(at, value)));
}

/** The subject or a label of a `switch` in such code. */
export function decided(at: Site, value: unknown): unknown {
  return knownNow(at, value, "decide anything in a generator or an async function");
}

let lastHeld: unknown;

/** `a && b` in such code is `hold(a) ? b : held()`. */
export function hold(at: Site, value: unknown): boolean {
  return truth(at, (lastHeld = value));
}

export function held(): unknown {
  const value = lastHeld;
  lastHeld = undefined;
  return value;
}

export function not(condition: Truth): Truth {
  return typeof condition === "boolean" ? !condition : truthFrom(negated(condition.expr));
}

export function and(at: Site, left: Truth, right: () => Truth): Truth {
  return branch(at, left, right, () => false);
}

export function or(at: Site, left: Truth, right: () => Truth): Truth {
  return branch(at, left, () => true, right);
}

export type ShortCircuit = "&&" | "||" | "??";

/** Whether `left operator …` is just `left`. */
export function decides(at: Site, left: unknown, operator: ShortCircuit): Truth {
  if (operator === "??") return left instanceof Optional ? truthFrom(left.isPresent) : !isAbsent(read(at, left));
  return operator === "||" ? test(at, left) : not(test(at, left));
}

export function shortCircuit(at: Site, left: unknown, operator: ShortCircuit, right: () => unknown): unknown {
  const kept = left instanceof Optional && operator !== "&&" ? left.value : left;
  return branch(at, decides(at, left, operator), () => kept, right);
}

/** The number of the clause where a `switch` starts. A label of null is `default`. */
export function firstClause(at: Site, subject: unknown, labels: readonly ((() => unknown) | null)[]): unknown {
  const from = (index: number): unknown => {
    if (index === labels.length) return labels.includes(null) ? labels.indexOf(null) : index;
    const label = labels[index];
    return branch(
      at,
      label ? equals(at, subject, "===", label()) : false,
      () => index,
      () => from(index + 1),
    );
  };
  return from(0);
}

/** `===` and `==`. */
export function equals(at: Site, a: unknown, operator: "===" | "==", b: unknown): Truth {
  for (const [side, other] of [
    [a, b],
    [b, a],
  ]) {
    if (!(side instanceof Optional)) continue;
    const whenAbsent = () => equals(at, side.absent, operator, other);
    return branch(at, truthFrom(side.isPresent), () => equals(at, side.value, operator, other), whenAbsent);
  }
  const sides = [read(at, a), read(at, b)];
  if (sides.some(isTensor) && sides.every((side) => isTensor(side) || isNumeric(side) || typeof side === "bigint")) {
    if (sides.every((side) => !isTensor(side) || side.ndim === 0)) return compare(at, sides[0], "==", sides[1]);
    const reason = "equality operators do not compare tensors with axes";
    throw new TensorcError(reason, at, "Use equal(a, b) or notEqual(a, b).");
  }
  if (sides.some(isSealed) && sides.every((side) => typeof side === "object" && side !== null))
    throw undecidedIdentity(at);
  if (!sides.some((side) => side instanceof TracedNumber)) return operator === "===" ? a === b : a == b;
  if (!sides.every(isNumeric)) {
    const isConverted = operator === "==" && !sides.some(isAbsent);
    return isConverted && knownNow(at, a, "be compared with text") == knownNow(at, b, "be compared with text");
  }
  const [x, y] = sides.map(exprOf);
  return (operator === "==" || (x.type === "bool") === (y.type === "bool")) && truthFrom(binaryOnNumbers["=="](x, y));
}
