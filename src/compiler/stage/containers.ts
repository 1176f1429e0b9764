// One view of arrays, objects and collections: as keys with values.
import { Tensor } from "../../runtime/tensors/tensor.js";
import { TracedNumber } from "../trace/traced.js";

export type Contents = ReadonlyMap<unknown, unknown>;

/** Marks an object whose keys come in an order that run time decides. It is a member, so that spreading passes it on. */
export const UNORDERED = Symbol("unordered");

export const isObject = (value: unknown): value is object =>
  typeof value === "function" || (typeof value === "object" && value !== null);

/** The proxies that rewritten code has made. Their traps are code like any other, and the rest acts on the target. */
const proxies = new WeakMap<object, { readonly target: object; readonly handler: object }>();

export const noteProxy = (proxy: object, target: object, handler: object): void =>
  void proxies.set(proxy, { target, handler });

export const proxyOf = (object: object) => proxies.get(object);

export function withoutProxies(object: object): object {
  const proxy = proxies.get(object);
  return proxy ? withoutProxies(proxy.target) : object;
}

/** An array, a Map, a Set, or an object that is no class's instance. */
export function isPlainContainer(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) return true;
  return [Object.prototype, null].includes(Object.getPrototypeOf(value) as object) && !(Symbol.toStringTag in value);
}

/** An array, or an object whose state is all in its fields, so that an equal one can be built. */
export function isRebuildable(value: unknown): value is object {
  if (!isObject(value) || proxies.has(value)) return false;
  return Array.isArray(value) || Object.prototype.toString.call(value) === "[object Object]";
}

/** Getters are left out: reading one could do anything. */
export function contentsOf(object: object): Contents {
  if (object instanceof Map || object instanceof Set) return new Map(object.entries());
  if (Array.isArray(object) || isTypedArray(object)) return new Map(object.entries());
  const contents = new Map<unknown, unknown>();
  if (object instanceof RegExp) contents.set("lastIndex", object.lastIndex);
  for (const key of Reflect.ownKeys(object)) {
    const descriptor = Object.getOwnPropertyDescriptor(object, key)!;
    if (descriptor.enumerable && "value" in descriptor && key !== UNORDERED) contents.set(key, descriptor.value);
  }
  return contents;
}

/** A value, and the objects that can be reached from it. Tensors and run-time numbers are not looked into. */
export function partsIn(value: unknown): Set<unknown> {
  const reached = new Set([value]);
  for (const part of reached) {
    if (typeof part !== "object" || part === null) continue;
    if (part instanceof Tensor || part instanceof TracedNumber || ArrayBuffer.isView(part)) continue;
    for (const inner of contentsOf(part).values()) if (typeof inner === "object") reached.add(inner);
  }
  return reached;
}

export function restore(object: object, contents: Contents): void {
  const current = contentsOf(object);
  if (object instanceof Map || object instanceof Set) {
    // Not cleared and refilled, as a loop may be walking it.
    for (const key of current.keys()) if (!contents.has(key)) object.delete(key);
    for (const [key, value] of contents) {
      if (object instanceof Map) object.set(key, value);
      else object.add(key);
    }
    return;
  }
  if (Array.isArray(object)) Reflect.set(object, "length", contents.size);
  for (const key of current.keys()) if (!contents.has(key)) Reflect.deleteProperty(object, key as PropertyKey);
  for (const [key, value] of contents) {
    if (!current.has(key) || !Object.is(current.get(key), value)) Reflect.set(object, key as PropertyKey, value);
  }
}

export function isIterator(value: unknown): value is object {
  if (typeof value !== "object" || value === null || value instanceof Tensor) return false;
  return Symbol.iterator in value && "next" in value && typeof value.next === "function";
}

export function describeContainer(object: object): string {
  if (Array.isArray(object)) return "an array";
  if (isTypedArray(object)) return "a typed array";
  return object instanceof Map ? "a Map" : object instanceof Set ? "a Set" : "an object";
}

export function isTypedArray(object: object): object is Uint8Array {
  return ArrayBuffer.isView(object) && !(object instanceof DataView);
}
