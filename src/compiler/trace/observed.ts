/**
 * What a function takes from outside is read once, when it is traced. An observed object is the exception: a trace
 * notes the fields that it reads, and its recording serves only while those hold the same.
 */
import { Tensor } from "../../runtime/tensors/tensor.js";
import { type Trace, currentTrace, isTracing } from "./trace.js";
import { TracedNumber, TracedTensor } from "./traced.js";

const targets = new WeakMap<object, object>();

/** The object to hand out in the place of `target`. */
export function observed<T extends object>(target: T, beforeAssignment: (key: string) => void): T {
  const proxy = new Proxy(target, {
    get(_, key, receiver) {
      if (typeof key === "string") noteField(target, key);
      return Reflect.get(target, key, receiver);
    },
    set(_, key, value, receiver) {
      if (typeof key === "string") beforeAssignment(key);
      return Reflect.set(target, key, value, receiver);
    },
  });
  targets.set(proxy, target);
  return proxy;
}

/** The same fields, to be read and assigned unseen. */
export const unobserved = <T extends object>(object: T): T => (targets.get(object) ?? object) as T;

/** What stands in a field only while a function is traced says nothing about later calls. */
const isTraced = (value: unknown): boolean => value instanceof TracedTensor || value instanceof TracedNumber;

const fieldOf = (owner: object, key: string): unknown =>
  Object.hasOwn(owner, key) ? (owner as Record<string, unknown>)[key] : undefined;

function membersOf(container: object): readonly unknown[] {
  if (Array.isArray(container)) return container;
  if (container instanceof Map || container instanceof Set) return [...container.keys(), ...container.values()];
  return Object.values(container);
}

/** The fields that one trace has read. Nobody sees which members of the containers in them are read, so all count. */
class FieldsRead {
  readonly fields = new Map<object, Set<string>>();
  /** Each with the places of the members that were traced values. */
  readonly containers = new Map<object, ReadonlySet<number>>();

  addField(owner: object, key: string): void {
    const value = fieldOf(owner, key);
    if (isTraced(value)) return;
    this.fields.set(owner, (this.fields.get(owner) ?? new Set<string>()).add(key));
    this.addMembers(value);
  }

  addMembers(root: unknown): void {
    const pending = [root];
    while (pending.length > 0) {
      const value = pending.pop();
      if (!isContainer(value) || this.containers.has(value)) continue;
      const standIns = new Set<number>();
      this.containers.set(value, standIns);
      membersOf(value).forEach((member, place) => (isTraced(member) ? standIns.add(place) : pending.push(member)));
    }
  }
}

const isContainer = (value: unknown): value is object =>
  typeof value === "object" &&
  value !== null &&
  !(value instanceof Tensor || ArrayBuffer.isView(value) || targets.has(value));

const reads = new WeakMap<Trace, FieldsRead>();

const currentReads = (): FieldsRead | undefined => (isTracing() ? reads.get(currentTrace()) : undefined);

/** Within a trace: it depends on this field, though it was not read through an observed object. */
export const noteField = (owner: object, key: string): void => currentReads()?.addField(owner, key);

/** Within a trace: it depends on all that this object holds, unless that is observed and so tells for itself. */
export const noteMembers = (object: object): void => currentReads()?.addMembers(object);

/** Runs a function that is being traced. What it leaves in the fields counts, so that it does not outdate itself. */
export function observingFields<Result>(body: () => Result): [result: Result, fields: FieldValues] {
  const read = new FieldsRead();
  reads.set(currentTrace(), read);
  return [body(), new FieldValues(read)];
}

const ANYTHING = Symbol("anything");

/** The values on which a recording depends. */
export class FieldValues {
  readonly #fields: readonly { owner: object; key: string; value: unknown }[];
  readonly #containers: readonly { container: object; members: readonly unknown[] }[];

  constructor({ fields, containers }: FieldsRead) {
    this.#fields = [...fields].flatMap(([owner, keys]) =>
      [...keys].map((key) => ({ owner, key, value: fieldOf(owner, key) })),
    );
    this.#containers = [...containers].map(([container, standIns]) => ({
      container,
      members: Array.from(membersOf(container), (member, place) => (standIns.has(place) ? ANYTHING : member)),
    }));
  }

  get areCurrent(): boolean {
    for (const { owner, key, value } of this.#fields) if (!Object.is(fieldOf(owner, key), value)) return false;
    for (const { container, members } of this.#containers) {
      const now = membersOf(container);
      if (now.length !== members.length) return false;
      if (!members.every((member, place) => member === ANYTHING || Object.is(member, now[place]))) return false;
    }
    return true;
  }

  /** Whether a tensor among them has given way to another. It will hardly come back, and is not worth its memory. */
  get holdReplacedTensor(): boolean {
    const isReplaced = (before: unknown, now: unknown): boolean => before instanceof Tensor && before !== now;
    return (
      this.#fields.some(({ owner, key, value }) => isReplaced(value, fieldOf(owner, key))) ||
      this.#containers.some(({ container, members }) =>
        membersOf(container).some((now, place) => isReplaced(members[place], now)),
      )
    );
  }
}
