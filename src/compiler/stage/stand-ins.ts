// Staged versions of the built-in functions that would misread a run-time value.
import { TensorcError } from "../../ir/error.js";
import { TracedNumber } from "../trace/index.js";
import {
  type Call,
  type Callable,
  iteratorPrototype,
  listPrototypes,
  methodsOf,
  refuseNumbersIn,
} from "./built-ins.js";
import { and, or, test } from "./conditions.js";
import { partsIn } from "./containers.js";
import { refuseIfUnordered } from "./doubts.js";
import { type Comparison, checkKeys, isRunTimeValue, sameValue, sameValueZero, strictlyEqual } from "./identity.js";
import type { Truth } from "./numbers.js";
import type { Site } from "./positions.js";
import { text, withoutQuotedNumbers } from "./region.js";
import { knownNow } from "./values.js";

type StandIn = (at: Site, call: Call) => unknown;

/** Stages `some` or `every` as the chain of `||` or `&&` that it is. */
function quantifier(combine: typeof and, ofNone: boolean): StandIn {
  return (at, { receiver, args: [predicate, thisValue] }) => {
    const items = receiver as ArrayLike<unknown>;
    let outcome: Truth = ofNone;
    for (let index = 0; index < items.length && outcome !== !ofNone; index++) {
      if (!(index in Object(items))) continue;
      outcome = combine(at, outcome, () =>
        test(at, (predicate as Callable).call(thisValue, items[index], index, items)),
      );
    }
    return outcome;
  };
}

/** To JavaScript, any tensor or run-time boolean that a callback gives would simply be true. */
const withDecidedCallback: StandIn = (at, { fn, receiver, args: [callback, ...rest] }) => {
  const decide = (...args: unknown[]) =>
    knownNow(at, test(at, (callback as Callable).apply(rest[0], args)), `decide ${fn.name}`);
  return fn.call(receiver, typeof callback === "function" ? decide : callback, ...rest);
};

function searching(compare: Comparison): StandIn {
  return (at, { fn, receiver, args }) => {
    const [sought, ...rest] = args;
    const items = Array.from(receiver as ArrayLike<unknown>);
    if (!isRunTimeValue(sought) && !items.some(isRunTimeValue)) return fn.call(receiver, ...args);
    const matches = (item: unknown) => compare(at, item, sought);
    if (fn.name === "includes")
      return quantifier(or, false)(at, { fn, receiver: items.slice(rest[0] as number), args: [matches] });
    const outcomes = items.map((item) => knownNow(at, matches(item), `decide ${fn.name}`));
    return (Reflect.get(outcomes, fn.name) as Callable).call(outcomes, true, ...rest);
  };
}

/** What these say of a number does not depend on which it is. */
const inspecting: StandIn = (_at, { fn, receiver, args }) => {
  const sample = (value: unknown) => (value instanceof TracedNumber ? (value.expr.type === "bool" ? false : 0) : value);
  return fn.apply(
    sample(receiver),
    args.map((arg, place) => (place === 0 && !(fn.name in Object.prototype) ? sample(arg) : arg)),
  );
};

const listingKeys: StandIn = (at, call) => {
  refuseIfUnordered(call.args[0], at);
  return inspecting(at, call);
};

const stringify: StandIn = (at, { fn, args: [value, replacer, ...rest] }) => {
  for (const part of partsIn(value)) refuseIfUnordered(part, at);
  if (Array.isArray(replacer)) {
    refuseNumbersIn(at, value, fn.name);
    return fn(value, replacer, ...rest);
  }
  function replace(this: unknown, key: string, member: unknown): unknown {
    return text(at, typeof replacer === "function" ? replacer.call(this, key, member) : member);
  }
  const json = fn(value, replace, ...rest);
  return typeof json === "string" ? withoutQuotedNumbers(json) : json;
};

const grouping: StandIn = (at, { fn, receiver, args: [items, keyOf] }) => {
  const groups = fn.call(receiver, items, (...args: unknown[]) =>
    knownNow(at, (keyOf as Callable)(...args), "be a key"),
  );
  checkKeys(at, groups);
  return groups;
};

const unrepeatable: StandIn = (at, { fn }) => {
  const hint = "Pass the value in as an argument, or draw from tensorc's random.";
  throw new TensorcError(`${fn.name}() would run once, at compile time, and not at each call`, at, hint);
};

const ofLists = (names: string): unknown[] => listPrototypes.flatMap((prototype) => methodsOf(prototype, names));

const rows: readonly (readonly [readonly unknown[], StandIn])[] = [
  [ofLists("some"), quantifier(or, false)],
  [ofLists("every"), quantifier(and, true)],
  [ofLists("filter find findIndex findLast findLastIndex"), withDecidedCallback],
  [methodsOf(iteratorPrototype, "every filter find some"), withDecidedCallback],
  [ofLists("includes"), searching(sameValueZero)],
  [ofLists("indexOf lastIndexOf"), searching(strictlyEqual)],
  [[Object.is], (at, { args: [x, y] }) => sameValue(at, x, y)],
  [methodsOf(Map, "groupBy"), grouping],
  [[...methodsOf(Object, "entries getOwnPropertyNames keys values"), Reflect.ownKeys], listingKeys],
  [methodsOf(Object, "getOwnPropertyDescriptor getOwnPropertyDescriptors getPrototypeOf hasOwn"), inspecting],
  [methodsOf(Object, "isExtensible isFrozen isSealed"), inspecting],
  [methodsOf(Object.prototype, "hasOwnProperty propertyIsEnumerable toString"), inspecting],
  [[JSON.stringify], stringify],
  [[String], (at, { args }) => String(...args.map((value) => text(at, value)))],
  [[Math.random], unrepeatable],
];

export const standIns = new Map(rows.flatMap(([functions, standIn]) => functions.map((fn) => [fn, standIn] as const)));
