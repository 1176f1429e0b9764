// Objects with the same members may still differ in the order of their keys, or in getters and hidden fields. The
// copy that stands for a run-time choice between them refuses to be asked about those.
import { TensorcError } from "../../ir/error.js";
import { isTracing } from "../trace/index.js";
import { type Contents, UNORDERED, isObject } from "./containers.js";
import type { Site } from "./positions.js";

/** The keys of the members that differ, and `UNORDERED` if the order does. */
export type Doubts = ReadonlySet<PropertyKey>;

/** The members that `contents` leaves out. */
function otherKeys(object: object, contents: Contents): PropertyKey[] {
  const keys = Reflect.ownKeys(object);
  // An array's elements come first, and then its length.
  return Array.isArray(object) ? keys.slice(keys.lastIndexOf("length") + 1) : keys.filter((key) => !contents.has(key));
}

function isSameMember(first: object, second: object, key: PropertyKey): boolean {
  const [a, b] = [first, second].map((object) => Object.getOwnPropertyDescriptor(object, key));
  if (!a || !b || key === UNORDERED) return false;
  return (["value", "get", "set", "enumerable"] as const).every((part) =>
    Object.is(Reflect.get(a, part), Reflect.get(b, part)),
  );
}

/** `known`, and where two objects with the keys of `contents` differ. That is `known` itself if nothing is new. */
export function widenDoubts(known: Doubts, first: object, second: object, contents: Contents): Doubts {
  const others = [...otherKeys(first, contents), ...otherKeys(second, contents)];
  const found = others.filter((key) => !isSameMember(first, second, key));
  if (!Array.isArray(first)) {
    const [firstKeys, secondKeys] = [Object.keys(first), Object.keys(second)];
    if (firstKeys.length !== secondKeys.length || firstKeys.some((key, place) => key !== secondKeys[place]))
      found.push(UNORDERED);
  }
  return found.every((key) => known.has(key)) ? known : new Set([...known, ...found]);
}

/** An array or object like `model`, with other contents. `at` is where it is chosen. */
export function rebuild(model: object, contents: Contents, doubts: Doubts, at: Site): object {
  const isArray = Array.isArray(model);
  const prototype = Object.getPrototypeOf(model) as object | null;
  const copy = (
    isArray ? Object.setPrototypeOf([...contents.values()], prototype) : Object.create(prototype)
  ) as object;
  const keys = isArray ? otherKeys(model, contents) : Reflect.ownKeys(model);
  for (const key of new Set([...keys, ...(isArray ? [] : (contents.keys() as Iterable<PropertyKey>)), ...doubts])) {
    const original = Object.getOwnPropertyDescriptor(model, key);
    const descriptor =
      contents.has(key) || key === UNORDERED
        ? { value: contents.get(key), writable: true, enumerable: true }
        : doubts.has(key)
          ? refusingMember(key, original?.enumerable ?? true, at)
          : original;
    Object.defineProperty(copy, key, { ...descriptor, configurable: true });
  }
  return copy;
}

function refusingMember(key: PropertyKey, enumerable: boolean, at: Site): PropertyDescriptor {
  const refuse = (): never => {
    const reason = `${String(key)} is a getter or a hidden member, so it cannot depend on a run-time condition`;
    throw new TensorcError(reason, at, "Read it before the choice, or make it a plain member.");
  };
  return { get: refuse, set: refuse, enumerable };
}

export function refuseIfUnordered(value: unknown, at: Site): void {
  if (!isObject(value) || !Object.hasOwn(value, UNORDERED) || !isTracing()) return;
  const reason = "the order of this object's keys is decided at run time, so they cannot be listed";
  throw new TensorcError(reason, at, "Write its members in one order on every path.");
}
