// What staging knows of JavaScript's own functions, which it cannot see into. Under a run-time condition one might
// change what cannot be undone, and given a run-time number it might take that for the object which stands for it.
// So in those cases only the ones that are listed here may be called.
import { TensorcError } from "../../ir/error.js";
import { TracedNumber } from "../trace/index.js";
import { contentsOf, isObject, isTypedArray, partsIn, withoutProxies } from "./containers.js";
import { UnseenChange, isConditional, predatesCondition } from "./journal.js";
import type { Site } from "./positions.js";
import { knownNow } from "./values.js";

export type Callable = (...args: unknown[]) => unknown;

export interface Call {
  readonly fn: Callable;
  readonly receiver: unknown;
  readonly args: readonly unknown[];
}

/** The functions among these members. One that this runtime lacks is left out. */
export function methodsOf(owner: object, names: string | RegExp = /./): unknown[] {
  const keys =
    typeof names === "string" ? names.split(" ") : Object.getOwnPropertyNames(owner).filter((key) => names.test(key));
  return keys
    .map((key): unknown =>
      typeof names === "string" ? Reflect.get(owner, key) : Object.getOwnPropertyDescriptor(owner, key)?.value,
    )
    .filter((member) => typeof member === "function");
}

/** Classes with all their methods, static or not. */
const whole = (classes: readonly unknown[]): unknown[] =>
  (classes as Callable[]).flatMap((Class) => [
    Class,
    ...methodsOf(Class),
    ...methodsOf((Class.prototype ?? {}) as object),
  ]);

const superOf = (object: object): object => Object.getPrototypeOf(object) as object;
export const TypedArray = superOf(Int8Array) as { readonly prototype: object };
export const listPrototypes = [Array.prototype, TypedArray.prototype];
export const iteratorPrototype = superOf(superOf([].values()));
const generatorPrototype = superOf(function* () {}.prototype as object);

/** These change only what the journal sees. They pass a number on as it is, convert it, or have a stand-in. */
const alwaysSafe = [
  ...whole([Number, BigInt, String, Symbol, RegExp, Promise, ...methodsOf(Intl)]),
  ...methodsOf(Math).filter((fn) => fn !== Math.random),
  ...methodsOf(Boolean.prototype, "toString valueOf"),
  ...methodsOf(console),
  ...methodsOf(globalThis, "Array ArrayBuffer DataView Date Function Map Proxy Set WeakMap WeakRef WeakSet"),
  ...methodsOf(globalThis, "Error AggregateError EvalError RangeError ReferenceError SyntaxError TypeError URIError"),
  ...methodsOf(globalThis, "parseInt parseFloat isNaN isFinite atob btoa escape unescape"),
  ...methodsOf(globalThis, "encodeURI encodeURIComponent decodeURI decodeURIComponent"),
  ...listPrototypes.flatMap((prototype) =>
    methodsOf(
      prototype,
      "at concat copyWithin entries every fill filter find findIndex findLast findLastIndex flat flatMap forEach " +
        "includes indexOf join keys lastIndexOf map pop push reduce reduceRight reverse set shift slice some sort " +
        "splice subarray toReversed toSorted toSpliced toString unshift values with",
    ),
  ),
  ...methodsOf(Array, "from isArray of"),
  ...methodsOf(TypedArray, "from of"),
  ...methodsOf(ArrayBuffer, "isView"),
  ...methodsOf(ArrayBuffer.prototype, "slice"),
  ...methodsOf(DataView.prototype, /^get/),
  ...methodsOf(Date, "now parse UTC"),
  ...methodsOf(Date.prototype, /^(get|to|valueOf)/),
  ...methodsOf(Error, "captureStackTrace isError"),
  ...methodsOf(Function.prototype, "bind toString"),
  ...methodsOf(JSON, "parse stringify"),
  ...methodsOf(Map, "groupBy"),
  ...methodsOf(Map.prototype, "clear delete entries forEach get getOrInsert getOrInsertComputed has keys set values"),
  ...methodsOf(Set.prototype, "add clear delete entries forEach has values difference intersection union"),
  ...methodsOf(Set.prototype, "isDisjointFrom isSubsetOf isSupersetOf symmetricDifference"),
  ...methodsOf(WeakMap.prototype, "get has"),
  ...methodsOf(WeakSet.prototype, "has"),
  ...methodsOf(WeakRef.prototype, "deref"),
  ...methodsOf(Object, /^(assign|create|entries|fromEntries|get|groupBy|hasOwn|is|keys|values)/),
  ...methodsOf(Object.prototype, "hasOwnProperty isPrototypeOf propertyIsEnumerable toString valueOf"),
  ...methodsOf(Proxy, "revocable"),
  ...methodsOf(Reflect, /^(construct|deleteProperty|get|has|isExtensible|ownKeys|set$)/),
];

const safeUnderConditions = new Set([
  ...alwaysSafe,
  ...methodsOf(globalThis, "Boolean Object structuredClone"),
  ...[...listPrototypes, Object.prototype].flatMap((prototype) => methodsOf(prototype, "toLocaleString")),
]);

/** What a method that only reads is called, in the classes of a platform such as `URLSearchParams`. */
const READERS = /^(get|getAll|has|keys|values|entries|forEach|toString|toJSON|encode|decode|now)$/;

const changeTheirArgument = new Set([
  ...[Object, Reflect].flatMap((owner) =>
    methodsOf(owner, "defineProperty defineProperties freeze preventExtensions seal setPrototypeOf"),
  ),
  ...methodsOf(Atomics),
]);

const safeWithNumbers = new Set([
  ...alwaysSafe,
  ...changeTheirArgument,
  ...methodsOf(DataView.prototype, /^set/),
  ...methodsOf(Date.prototype, /^set/),
  ...methodsOf(WeakMap.prototype, "delete getOrInsert getOrInsertComputed set"),
  ...methodsOf(WeakSet.prototype, "add delete"),
  ...methodsOf(generatorPrototype, "next return throw"),
  ...methodsOf(iteratorPrototype, "drop every filter find flatMap forEach map reduce some take toArray"),
]);

// A function that was bound in code that is not rewritten shows only its name. It is the user's, unless it has one of these.
const BOUND_CHANGE = new RegExp(
  "^(bound )+(copyWithin|fill|pop|push|reverse|shift|sort|splice|unshift|add|clear|delete|set|next|exec|assign|" +
    "set(Big|Float|Int|Uint|UTC|Time|FullYear|Month|Date|Hours|Minutes|Seconds|Milli).*)$",
);
const BOUND_LOOKUP = /^(bound )+(add|delete|get|has|set|is|includes|indexOf|lastIndexOf)$/;

const isNative = (fn: Callable): boolean =>
  /\[native code]\s*}\s*$/.test(Function.prototype.toString.call(fn).slice(-32));

/** Node writes some of its classes in JavaScript. */
export function isPlatformObject(value: unknown): boolean {
  if (!isObject(value)) return false;
  const Class: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor;
  if (typeof Class !== "function" || Class === Object || Class === Function || Class === Array) return false;
  return Object.getOwnPropertyDescriptor(globalThis, Class.name)?.enumerable === false
    ? Reflect.get(globalThis, Class.name) === Class
    : false;
}

export function isBuiltIn(fn: Callable, receiver?: unknown): boolean {
  if (safeUnderConditions.has(fn)) return true;
  if (!isNative(fn)) return isPlatformObject(receiver) && Reflect.get(superOf(receiver as object), fn.name) === fn;
  if (withoutProxies(fn) !== fn || fn.name === "") return false;
  return !fn.name.startsWith("bound ") || BOUND_CHANGE.test(fn.name) || BOUND_LOOKUP.test(fn.name);
}

export const isAlwaysSafe = (fn: unknown): boolean => safeUnderConditions.has(fn) && safeWithNumbers.has(fn);

/** Refuses a call of a built-in that may change something from outside the run-time branch or loop that it is in. */
export function refuseUnseenChange(at: Site, call: Call): void {
  const { fn, receiver } = call;
  if (safeUnderConditions.has(fn) || !isConditional() || changesNothingOutside(call)) return;
  const hint = isObject(receiver)
    ? "Keep what changes in a variable, an array, an object or a Map."
    : "Call it outside. If it is your own function, bound or behind a proxy, call the function itself.";
  throw new UnseenChange(`${fn.name} cannot be called`, at, hint);
}

function changesNothingOutside({ fn, receiver, args: [first, key, descriptor] }: Call): boolean {
  const isInner = (value: unknown): boolean => isObject(value) && !predatesCondition(value);
  if (changeTheirArgument.has(fn)) {
    if (!isObject(first) || isInner(first) || isTypedArray(first) || Object.isFrozen(first)) return true;
    // That is an assignment.
    const setsValue = fn.name === "defineProperty" && String(Object.keys(descriptor ?? {})) === "value";
    return setsValue && contentsOf(first).has(key);
  }
  if (fn.name.startsWith("bound ")) return !BOUND_CHANGE.test(fn.name);
  if (!isObject(receiver)) return false;
  if (receiver === console || receiver === Reflect.get(globalThis, "process")) return true;
  if ((receiver instanceof WeakMap || receiver instanceof WeakSet) && isInner(first)) return true;
  return isInner(receiver) || isTypedArray(receiver) || READERS.test(fn.name);
}

/** The arguments for a built-in. Unless it is known to take run-time numbers, it gets their values or is refused. */
export function argumentsFor(at: Site, { fn, receiver, args }: Call): readonly unknown[] {
  if (safeWithNumbers.has(fn) || receiver === console) return args;
  if (fn.name.startsWith("bound "))
    return BOUND_LOOKUP.test(fn.name) ? args.map((arg, place) => (place ? arg : knownNow(at, arg, "be a key"))) : args;
  const known = args.map((arg) => knownNow(at, arg, `be given to ${fn.name}`));
  refuseNumbersIn(at, [receiver, known], fn.name);
  return known;
}

export function refuseNumbersIn(at: Site, value: unknown, name: string): void {
  for (const part of partsIn(value)) {
    if (!(part instanceof TracedNumber)) continue;
    knownNow(at, part, `be given to ${name}`);
    throw new TensorcError(`${name} cannot be given an array or object with a run-time number in it`, at);
  }
}
