// Calls. Each records where it is written, and built-in functions are kept from misreading run-time values.
import { TensorcError } from "../../ir/error.js";
import { isPlainObject } from "../../runtime/tensors/options.js";
import { takesSubscripts } from "../subscripts/subscript.js";
import { TracedNumber, TracedTensor, at as locatedAt, fromExpr, isTracing, needing } from "../trace/index.js";
import { and, equals, or, test } from "./conditions.js";
import { isIterator } from "./containers.js";
import { isObject, noteCallResult } from "./escapes.js";
import { fresh, isFresh, isRecordingChanges, refuseOuterIterator, watch, watchAll } from "./journal.js";
import { requestUnrolling } from "./loop.js";
import { numberFunctions } from "./math.js";
import { mathOnTensors } from "./math-on-tensors.js";
import { type Truth, exprOf, isNumeric } from "./numbers.js";
import type { Site } from "./positions.js";
import { text } from "./region.js";
import { refuseIfSealed } from "./seals.js";
import { plainKey, withTemplatesRead } from "./subscripts.js";
import { describe, isTensor, knownNow } from "./values.js";

type Callable = (...args: unknown[]) => unknown;
type StandIn = (at: Site, receiver: unknown[], args: unknown[], original: Callable) => unknown;

function methodsOf(owner: object, names: string): unknown[] {
  return names
    .split(" ")
    .map((name): unknown => Reflect.get(owner, name))
    .filter(Boolean);
}

/** The built-in functions whose result is a new array or object. */
const makers = new Set([
  Array,
  structuredClone,
  ...methodsOf(Array, "from of"),
  ...methodsOf(Array.prototype, "concat filter flat flatMap map slice splice toReversed toSorted toSpliced with"),
  ...methodsOf(Object, "create entries fromEntries groupBy keys values"),
  ...methodsOf(String.prototype, "split"),
]);

const mutators = new Set(methodsOf(Array.prototype, "copyWithin fill pop push reverse shift sort splice unshift"));

/** Stages `some` or `every` as the chain of `||` or `&&` that it is. */
function quantifier(combine: typeof and, ofNone: boolean): StandIn {
  return (at, items, [predicate, thisValue]) => {
    let outcome: Truth = ofNone;
    for (let index = 0; index < items.length && outcome !== !ofNone; index++) {
      outcome = combine(at, outcome, () =>
        test(at, (predicate as Callable).call(thisValue, items[index], index, items)),
      );
    }
    return outcome;
  };
}

/** To JavaScript, any tensor or run-time boolean that a callback gives would simply be true. */
const withDecidedCallback: StandIn = (at, items, [callback, ...rest], original) => {
  const decide = (...args: unknown[]) =>
    knownNow(at, test(at, (callback as Callable).apply(rest[0], args)), `decide ${original.name}`);
  return original.call(items, typeof callback === "function" ? decide : callback, ...rest);
};

const searching: StandIn = (at, items, args, original) => {
  if (![args[0], ...Array.from(items)].some((value) => value instanceof TracedNumber))
    return original.apply(items, args);
  const matches = (item: unknown) => equals(at, item, "===", args[0]);
  if (original.name === "includes" && args.length === 1) return quantifier(or, false)(at, items, [matches], original);
  return original.call(
    Array.from(items, (item) => knownNow(at, matches(item), `decide ${original.name}`)),
    true,
    ...args.slice(1),
  );
};

const unrepeatable: StandIn = (at, _receiver, _args, original) => {
  const hint = "Pass the value in as an argument, or draw from tensorc's random.";
  throw new TensorcError(`${original.name}() would run once, at compile time, and not at each call`, at, hint);
};

const standIns = new Map<unknown, StandIn>([
  [Array.prototype.some, quantifier(or, false)],
  [Array.prototype.every, quantifier(and, true)],
  ...methodsOf(Array.prototype, "filter find findIndex findLast findLastIndex").map(
    (fn) => [fn, withDecidedCallback] as const,
  ),
  ...methodsOf(Array.prototype, "includes indexOf lastIndexOf").map((fn) => [fn, searching] as const),
  [String, (at, _receiver, args) => String(...args.map((value) => text(at, value)))],
  [Array, (at, _receiver, args) => construct(at, Array, ...args)],
  [Math.random, unrepeatable],
]);

/** Runs `action` so that its nodes and errors point at `at`, inside a trace or outside. */
export function calledAt<Result>(at: Site, action: () => Result): Result {
  if (isTracing()) return locatedAt(at, action);
  try {
    return action();
  } catch (error) {
    throw error instanceof TensorcError && !error.position ? new TensorcError(error.reason, at, error.hint) : error;
  }
}

function invoke(at: Site, fn: Callable, receiver: unknown, written: unknown[]): unknown {
  let args = withTemplatesRead(at, written, isTensor(receiver) || takesSubscripts.has(fn));
  const onNumbers = numberFunctions.get(fn);
  if (onNumbers && args.some(isTensor)) {
    if (fn === Boolean) return test(at, args[0]);
    return mathOnTensors(at, fn, args, (numbers) => invoke(at, fn, receiver, numbers));
  }
  if (!isTracing()) return fn.apply(receiver, args);

  const runTime = args.filter((value) => value instanceof TracedNumber);
  if (onNumbers && runTime.length > 0 && args.every(isNumeric)) return fromExpr(onNumbers(...args.map(exprOf)));
  if (fn === Array.prototype.at && runTime.length > 0) requestUnrolling(runTime[0].expr);
  if (receiver instanceof Map || receiver instanceof Set)
    args = args.map((key, index) => (index ? key : knownNow(at, key, "be a key")));
  if (mutators.has(fn) || fn === Object.assign) refuseIfSealed(fn === Object.assign ? args[0] : receiver, at);
  refuseOuterIterator(receiver, at);
  watchAll([receiver, ...args.filter((value) => !isBulkData(value))], at);
  if (!isRecordingChanges() && args.some(mayHoldTraced))
    for (const value of [receiver, ...args]) watchForEscapes(value, at);
  const standIn = standIns.get(fn);
  const result = blamingNumbers(args, () =>
    standIn ? standIn(at, receiver as unknown[], args, fn) : fn.apply(receiver, args),
  );
  if (!isCollection(receiver) && result !== receiver && !args.includes(result)) noteCallResult(result);
  return makers.has(fn) || isIterator(result) ? fresh(result) : result;
}

const isCollection = (value: unknown): boolean => Array.isArray(value) || value instanceof Map;

const mayHoldTraced = (value: unknown): boolean =>
  value instanceof TracedTensor || value instanceof TracedNumber || (isObject(value) && isFresh(value));

function watchForEscapes(value: unknown, at: Site): void {
  if (typeof value === "object" && value !== null && !ArrayBuffer.isView(value)) watch(value, at);
}

/** A function that refuses its arguments might take them if the numbers among them were constants. */
function blamingNumbers<Result>(args: readonly unknown[], action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof TensorcError)) throw error;
    const parts = args.flatMap((arg): unknown[] => (isPlainObject(arg) ? Object.values(arg) : [arg])).flat(16);
    throw needing(parts.filter((part) => part instanceof TracedNumber).map(exprOf), error);
  }
}

/** Data for `tensor()`, most likely, and too large to compare after every branch. */
function isBulkData(value: unknown): boolean {
  return ArrayBuffer.isView(value) && value.byteLength > 65_536;
}

/** `new Class(…)` */
export function construct(at: Site, Class: new (...args: never[]) => object, ...args: unknown[]): object {
  const takesLength =
    args.length === 1 && (Class === Array || (typeof Class === "function" && "BYTES_PER_ELEMENT" in Class));
  const given = takesLength ? [knownNow(at, args[0], "be the length of an array")] : args;
  return calledAt(at, () => blamingNumbers(given, () => fresh(new Class(...(given as never[])))));
}

function bound(at: Site, fn: unknown, receiver: unknown, name: string): Callable {
  return (...args) => {
    if (typeof fn === "function") return calledAt(at, () => invoke(at, fn as Callable, receiver, args));
    const reason = `${name} is ${describe(fn)}, not a function`;
    throw isTracing() ? new TensorcError(reason, at) : new TypeError(reason);
  };
}

/** What `fn(…)` calls. */
export function callee(at: Site, fn: unknown): Callable {
  return bound(at, fn, undefined, "what is called here");
}

/** What `object[key](…)` calls. */
export function method(at: Site, object: unknown, key: unknown): Callable {
  if (isTensor(key)) return method(at, object, plainKey(at, key));
  if (key instanceof TracedNumber) requestUnrolling(key.expr);
  const receiver = key === "toString" ? text(at, object) : knownNow(at, object, "be used as an object");
  const name = knownNow(at, key, "choose a function") as PropertyKey;
  return bound(at, (receiver as Record<PropertyKey, unknown>)[name], receiver, String(name));
}

/** A value that goes into an optional chain, where calls are JavaScript's own. */
export function exposed<T>(at: Site, value: T): T {
  watchAll([value], at);
  return value;
}
