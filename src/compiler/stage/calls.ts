// Calls. Each records where it is written, and built-in functions are kept from misreading run-time values.
import { TensorcError } from "../../ir/error.js";
import { isPlainObject } from "../../runtime/tensors/options.js";
import { takesSubscripts } from "../subscripts/subscript.js";
import { TracedNumber, TracedTensor, at as locatedAt, fromExpr, isTracing, needing } from "../trace/index.js";
import {
  type Call,
  type Callable,
  TypedArray,
  argumentsFor,
  isAlwaysSafe,
  isBuiltIn,
  iteratorPrototype,
  listPrototypes,
  methodsOf,
  refuseUnseenChange,
} from "./built-ins.js";
import { test } from "./conditions.js";
import { isIterator, isObject, noteProxy, proxyOf } from "./containers.js";
import { noteCallResult } from "./escapes.js";
import { checkKeys, isCollection, keyFor } from "./identity.js";
import { callBehind, isWrapper, noteWrapper } from "./indirect-calls.js";
import { iterated } from "./iterators.js";
import { fresh, isFresh, isRecordingChanges, watch, watchAll } from "./journal.js";
import { requestUnrolling } from "./loop.js";
import { numberFunctions } from "./math.js";
import { mathOnTensors } from "./math-on-tensors.js";
import { exprOf, isNumeric } from "./numbers.js";
import type { Site } from "./positions.js";
import { text } from "./region.js";
import { refuseIfSealed } from "./seals.js";
import { standIns } from "./stand-ins.js";
import { plainKey, withTemplatesRead } from "./subscripts.js";
import { describe, isTensor, knownNow } from "./values.js";

/** The built-in functions whose result is a new array or object. */
const makers = new Set([
  structuredClone,
  JSON.parse,
  ...[Array, TypedArray].flatMap((Class) => methodsOf(Class, "from of")),
  ...listPrototypes.flatMap((prototype) =>
    methodsOf(prototype, "concat filter flat flatMap map slice splice toReversed toSorted toSpliced with"),
  ),
  ...methodsOf(ArrayBuffer.prototype, "slice"),
  ...methodsOf(iteratorPrototype, "toArray"),
  ...methodsOf(Map, "groupBy"),
  ...methodsOf(Object, "create entries fromEntries groupBy keys values"),
  ...methodsOf(String.prototype, "split"),
]);

const changeTheirReceiver = new Set(
  methodsOf(Array.prototype, "copyWithin fill pop push reverse shift sort splice unshift"),
);
const changeTheirArgument = new Set(
  [Object, Reflect].flatMap((owner) => methodsOf(owner, "assign defineProperties defineProperty deleteProperty set")),
);

/** These walk their first argument, and may call their second. */
const collectors = new Set(
  [Array, TypedArray, Object, Map].flatMap((owner) => methodsOf(owner, "from fromEntries groupBy")),
);

/** These call their first argument. */
const visitors = new Set(
  [...listPrototypes, iteratorPrototype, Map.prototype, Set.prototype].flatMap((prototype) =>
    methodsOf(prototype, /^(every|filter|find|flatMap|forEach|map|reduce|some|sort|toSorted)/),
  ),
);

const TAKES_KEY = /^(add|delete|get|getOrInsert|getOrInsertComputed|has|set)$/;
const VARIADIC: readonly unknown[] = [Math.min, Math.max, Math.hypot];

/** Runs `action` so that its nodes and errors point at `at`, inside a trace or outside. */
export function calledAt<Result>(at: Site, action: () => Result): Result {
  if (isTracing()) return locatedAt(at, action);
  try {
    return action();
  } catch (error) {
    throw error instanceof TensorcError && !error.position ? new TensorcError(error.reason, at, error.hint) : error;
  }
}

function invoke(at: Site, call: Call): unknown {
  const { fn, receiver, args } = call;
  const onNumbers = numberFunctions.get(fn);
  const operands = !onNumbers || VARIADIC.includes(fn) ? args : args.slice(0, fn.length);
  if (onNumbers && operands.some(isTensor)) {
    if (fn === Boolean) return test(at, args[0]);
    return mathOnTensors(at, fn, operands, (numbers) => invoke(at, { ...call, args: numbers }));
  }
  if (onNumbers && operands.some(isRunTimeNumber) && operands.every(isNumeric))
    return fromExpr(onNumbers(...operands.map(exprOf)));
  const result = isTracing() ? invokeInTrace(at, call) : Reflect.apply(fn, receiver, args);
  noteWrapper(call, result);
  return result;
}

function invokeInTrace(at: Site, call: Call): unknown {
  const behind = callBehind(call);
  if (behind) return invoke(at, behind);
  const { fn, receiver, args } = call;
  iterated(at, receiver);
  watchAll([receiver, ...args.filter((value) => !isBulkData(value))], at);
  if (!isRecordingChanges() && args.some(mayHoldTraced))
    for (const value of [receiver, ...args]) watchForEscapes(value, at);
  const result = blamingNumbers(args, () =>
    isBuiltIn(fn, receiver) ? invokeBuiltIn(at, call) : Reflect.apply(fn, receiver, args),
  );
  const isHeld = Array.isArray(receiver) || receiver instanceof Map || result === receiver || args.includes(result);
  if (!isHeld) noteCallResult(result);
  return makers.has(fn) || (isIterator(result) && result !== receiver && !isFresh(result)) ? fresh(result) : result;
}

function invokeBuiltIn(at: Site, call: Call): unknown {
  const { fn, receiver } = call;
  const args = [...argumentsFor(at, call)];
  if (fn === Array) return construct(at, Array, ...args);
  if (fn === Array.prototype.at && args[0] instanceof TracedNumber) requestUnrolling(args[0].expr);
  if (isCollection(receiver) && TAKES_KEY.test(fn.name)) args[0] = keyFor(at, receiver, args[0]);
  if (changeTheirReceiver.has(fn)) refuseIfSealed(receiver, at);
  if (changeTheirArgument.has(fn)) refuseIfSealed(args[0], at);
  if (collectors.has(fn)) iterated(at, args[0]);
  const place = visitors.has(fn) ? 0 : collectors.has(fn) ? 1 : args.length;
  if (typeof args[place] === "function") args[place] = asCallback(at, args[place] as Callable, fn);
  const standIn = standIns.get(fn);
  if (standIn) return standIn(at, { fn, receiver, args });
  refuseUnseenChange(at, call);
  return Reflect.apply(fn, receiver, args);
}

/** A built-in that another one calls is held to the same rules. */
function asCallback(at: Site, fn: Callable, caller: Callable): Callable {
  if (!isBuiltIn(fn) && !isWrapper(fn)) return fn;
  return function (this: unknown, ...args: unknown[]): unknown {
    const [first] = args;
    // `[weight, bias].filter(Boolean)` asks which tensors there are.
    if (fn === Boolean && isTensor(first) && (first.ndim > 0 || (caller.name === "filter" && first.dtype !== "bool")))
      return true;
    const isPlain = this === undefined && !isObject(first) && !args.some(isRunTimeNumber);
    return isPlain && (fn === Boolean || isAlwaysSafe(fn)) ? fn(...args) : invoke(at, { fn, receiver: this, args });
  };
}

const isRunTimeNumber = (value: unknown): boolean => value instanceof TracedNumber;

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
  const made = calledAt(at, () =>
    blamingNumbers(args, () => {
      if (!isTracing()) return new Class(...(args as never[]));
      const object = new Class(...(constructorArguments(at, Class as unknown as Callable, args) as never[]));
      checkKeys(at, object);
      return object;
    }),
  );
  if ((Class as unknown) === Proxy) noteProxy(made, args[0] as object, args[1] as object);
  // A proxy or a view is as old as what it shows.
  const isAlias = proxyOf(made) || made === args[0] || (ArrayBuffer.isView(made) && made.buffer === args[0]);
  return isAlias ? made : fresh(made);
}

function constructorArguments(at: Site, Class: Callable, args: readonly unknown[]): readonly unknown[] {
  const isTyped = "BYTES_PER_ELEMENT" in Object(Class);
  if (args.length === 1 && (Class === Array || isTyped))
    return [iterated(at, knownNow(at, args[0], "be the length of an array"))];
  if (typeof Class !== "function" || isTyped || !isBuiltIn(Class)) return args;
  iterated(at, args[0]);
  return argumentsFor(at, { fn: Class, receiver: undefined, args });
}

export function boundTo(at: Site, fn: unknown, receiver: unknown, name: string): Callable {
  return (...written) => {
    if (typeof fn !== "function") {
      const reason = `${name} is ${describe(fn)}, not a function`;
      throw isTracing() ? new TensorcError(reason, at) : new TypeError(reason);
    }
    return calledAt(at, () => {
      const args = withTemplatesRead(at, written, isTensor(receiver) || takesSubscripts.has(fn));
      return invoke(at, { fn: fn as Callable, receiver, args });
    });
  };
}

/** What `fn(…)` calls. */
export function callee(at: Site, fn: unknown): Callable {
  return boundTo(at, fn, undefined, "what is called here");
}

/** What `object[key](…)` calls. */
export function method(at: Site, object: unknown, key: unknown): Callable {
  if (isTensor(key)) return method(at, object, plainKey(at, key));
  if (key instanceof TracedNumber) requestUnrolling(key.expr);
  const receiver = key === "toString" ? text(at, object) : knownNow(at, object, "be used as an object");
  const name = knownNow(at, key, "choose a function") as PropertyKey;
  return boundTo(at, (receiver as Record<PropertyKey, unknown>)[name], receiver, String(name));
}
