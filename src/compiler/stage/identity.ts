// Searches and keys. JavaScript's own would compare the objects that stand for run-time values.
import { TensorcError } from "../../ir/error.js";
import { TracedNumber, TracedTensor, currentTrace } from "../trace/index.js";
import { and, equals, not, or } from "./conditions.js";
import { type Truth, isNumeric } from "./numbers.js";
import { binary } from "./operators.js";
import type { Site } from "./positions.js";
import { isChosen, isSealed } from "./seals.js";
import { isTensor, knownNow } from "./values.js";

export type Comparison = (at: Site, x: unknown, y: unknown) => Truth;
type Collection = Map<unknown, unknown> | Set<unknown> | WeakMap<object, unknown> | WeakSet<object>;

export const isCollection = (value: unknown): value is Collection =>
  value instanceof Map || value instanceof Set || value instanceof WeakMap || value instanceof WeakSet;

const isScalarTensor = (value: unknown): boolean => isTensor(value) && value.ndim === 0;

const hasMetOthers = (value: unknown): boolean =>
  value instanceof TracedTensor ? currentTrace().joined.has(value) : isSealed(value);

/** Whether JavaScript's own comparison of this value could be wrong. */
export const isRunTimeValue = (value: unknown): boolean =>
  value instanceof TracedNumber || isScalarTensor(value) || hasMetOthers(value);

const mayBeOneObject = (x: unknown, y: unknown): boolean =>
  x !== y && isTensor(x) === isTensor(y) && hasMetOthers(x) && hasMetOthers(y) && (isChosen(x) || isChosen(y));

export const undecidedIdentity = (at: Site): TensorcError =>
  new TensorcError("which object this is, is decided at run time, so it cannot be compared", at);

/** Two tensors are compared as objects, and a tensor with a number by its element. */
function areComparedAsNumbers(x: unknown, y: unknown): boolean {
  if (isNumeric(x) && isNumeric(y)) return x instanceof TracedNumber || y instanceof TracedNumber;
  return (isNumeric(x) && isScalarTensor(y)) || (isScalarTensor(x) && isNumeric(y));
}

/** As `indexOf` compares. */
export function strictlyEqual(at: Site, x: unknown, y: unknown): Truth {
  if (mayBeOneObject(x, y)) throw undecidedIdentity(at);
  return areComparedAsNumbers(x, y) ? equals(at, x, "===", y) : x === y;
}

/** As `includes` compares: NaN is itself. */
export function sameValueZero(at: Site, x: unknown, y: unknown): Truth {
  const isNaN = (value: unknown): Truth => not(equals(at, value, "===", value));
  const isEqual = strictlyEqual(at, x, y);
  if (!areComparedAsNumbers(x, y)) return isEqual || Object.is(x, y);
  const hasOrdinaryConstant = [x, y].some((side) => typeof side !== "object" && !Number.isNaN(side));
  return hasOrdinaryConstant ? isEqual : or(at, isEqual, () => and(at, isNaN(x), () => isNaN(y)));
}

/** `Object.is`, which also tells the zeros apart. */
export function sameValue(at: Site, x: unknown, y: unknown): Truth {
  const isSame = sameValueZero(at, x, y);
  if (!areComparedAsNumbers(x, y)) return isSame && Object.is(x, y);
  const [first, second] = [x, y].map((side) => () => binary(at, 1, "/", side));
  return and(at, isSame, () => or(at, not(equals(at, x, "===", 0)), () => equals(at, first(), "===", second())));
}

/** A key that means the same to this collection on every path. */
export function keyFor(at: Site, collection: Collection, given: unknown): unknown {
  const key = knownNow(at, given, "be a key");
  if (!isRunTimeValue(key) || collection.has(key as object)) return key;
  if (!("keys" in collection)) {
    if (isChosen(key) && hasMetOthers(key)) throw undecidedIdentity(at);
    return key;
  }
  for (const other of collection.keys()) {
    if (mayBeOneObject(key, other)) throw undecidedIdentity(at);
    if (areComparedAsNumbers(key, other))
      throw new TensorcError("the element of a tensor is known only at run time, so it cannot be a key", at);
  }
  return key;
}

/** Holds the keys of a collection that a built-in has just filled to the same rule. */
export function checkKeys(at: Site, made: unknown): void {
  if (!(made instanceof Map || made instanceof Set) || ![...made.keys()].some(isRunTimeValue)) return;
  const entries = [...made.entries()] as [unknown, unknown][];
  made.clear();
  for (const [given, value] of entries) {
    const key = keyFor(at, made, given);
    if (made instanceof Map) made.set(key, value);
    else made.add(key);
  }
}
