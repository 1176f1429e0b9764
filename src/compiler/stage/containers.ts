// One view of arrays, objects and collections: as keys with values.

export type Contents = ReadonlyMap<unknown, unknown>;

/** An array, a Map, a Set, or an object that is no class's instance. */
export function isPlainContainer(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) return true;
  return [Object.prototype, null].includes(Object.getPrototypeOf(value) as object) && !(Symbol.toStringTag in value);
}

/** An array, or an object whose state is all in its fields, so that an equal one can be built. */
export function isRebuildable(value: unknown): value is object {
  return Array.isArray(value) || Object.prototype.toString.call(value) === "[object Object]";
}

/** Getters are left out: reading one could do anything. */
export function contentsOf(object: object): Contents {
  if (object instanceof Map || object instanceof Set) return new Map(object.entries());
  if (Array.isArray(object) || isTypedArray(object)) return new Map(object.entries());
  const contents = new Map<unknown, unknown>();
  for (const key of Reflect.ownKeys(object)) {
    const descriptor = Object.getOwnPropertyDescriptor(object, key)!;
    if (descriptor.enumerable && "value" in descriptor) contents.set(key, descriptor.value);
  }
  return contents;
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

/** An array or object like `model`, with other contents. */
export function rebuild(model: object, contents: Contents): object {
  if (Array.isArray(model)) return [...contents.values()];
  const copy = Object.create(
    Object.getPrototypeOf(model) as object | null,
    Object.getOwnPropertyDescriptors({ ...model }),
  ) as object;
  for (const [key, value] of contents) Reflect.set(copy, key as PropertyKey, value);
  return copy;
}

export function isIterator(value: unknown): value is object {
  return typeof value === "object" && value !== null && Symbol.iterator in value && "next" in value;
}

export function describeContainer(object: object): string {
  if (Array.isArray(object)) return "an array";
  if (isTypedArray(object)) return "a typed array";
  return object instanceof Map ? "a Map" : object instanceof Set ? "a Set" : "an object";
}

function isTypedArray(object: object): object is Uint8Array {
  return ArrayBuffer.isView(object) && !(object instanceof DataView);
}
