// Reading and writing variables and members. Each write goes through the journal.
import { TensorcError } from "../../ir/error.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { TracedNumber, at as locatedAt, emitCheck, isTracing, message, nameAs, op } from "../trace/index.js";
import { branch } from "./branch.js";
import { type Callable, isBuiltIn, isPlatformObject } from "./built-ins.js";
import { calledAt } from "./calls.js";
import { type ShortCircuit, decided, decides } from "./conditions.js";
import { isObject, isTypedArray, withoutProxies } from "./containers.js";
import { noteMember } from "./escapes.js";
import {
  type Cell,
  UnseenChange,
  isConditional,
  isRehearsing,
  memberCell,
  predatesCondition,
  watch,
  write,
} from "./journal.js";
import { requestUnrolling } from "./loop.js";
import { exprOf, truthFrom } from "./numbers.js";
import { binary, unary } from "./operators.js";
import type { Site } from "./positions.js";
import { refuseIfSealed } from "./seals.js";
import { Subscripted, namesMember, plainKey } from "./subscripts.js";
import { Optional, isTensor, knownNow, read } from "./values.js";

/** The target of an assignment. Rewritten code assigns to `value`, which also works inside a pattern. */
class Place {
  constructor(
    private readonly at: Site,
    /** Gives what it holds, even if that may be no value. */
    readonly peek: () => unknown,
    private readonly store: (value: unknown) => void,
  ) {}

  get value(): unknown {
    return read(this.at, this.peek());
  }

  set value(value: unknown) {
    this.store(value);
  }
}

type Fields = Record<PropertyKey, unknown>;

/** The longest array that a run-time number may index: each element is one side of a branch. */
const MAX_CHOICES = 256;

export function named<T>(name: string, value: T): T {
  nameAs(name, value);
  return value;
}

export function place(at: Site, cell: Cell): Place {
  return new Place(at, cell.get, (value) => write(cell, named(cell.name, value), at));
}

/** A global, or another target that staging does not follow. */
export function untracked(at: Site, get: () => unknown, set: (value: unknown) => void): Place {
  return new Place(at, get, (value) => {
    if (!isRehearsing()) return set(value);
    const reason = "this cannot be assigned inside a loop or branch that is decided at run time";
    throw new TensorcError(reason, at, "Use a variable of the compiled function.");
  });
}

export function member(at: Site, object: Fields, written: unknown): Place | Subscripted {
  if (isSubscripted(object, written)) return Subscripted.of(at, object, written);
  return property(at, object, plainKey(at, written));
}

/** The target `object.name`, which is never a subscript. */
export function property(at: Site, object: Fields, written: unknown): Place {
  const key = writableKey(at, object, written);
  return new Place(
    at,
    () => object[key],
    (value) => {
      beforeChange(at, object);
      if (isTracing() && isObject(value)) noteMember(object, key, at);
      if (isConditional() && isObject(object) && predatesCondition(object)) assignSeen(at, object, key, value);
      else object[key] = value;
    },
  );
}

/** Assigns a member, unless the journal would miss that. A setter of the user's is code like any other. */
function assignSeen(at: Site, object: Fields, key: PropertyKey, value: unknown): void {
  const target = withoutProxies(object);
  const refusal = () =>
    new UnseenChange(`${String(key)} cannot be assigned`, at, "Keep it in a variable, or in a plain object or array.");
  const setter = setterOf(target, key);
  if (setter ? isBuiltIn(setter) || isPlatformObject(target) : !isAmongContents(target, key)) throw refusal();
  object[key] = value;
  // A proxy from code that was not rewritten shows only by what it does.
  const isPlainWrite = !setter && target === object && !isTypedArray(target) && key !== "length";
  if (isPlainWrite && !Object.is(Object.getOwnPropertyDescriptor(object, key)?.value, value)) throw refusal();
}

function setterOf(object: object | null, key: PropertyKey): Callable | undefined {
  if (!object) return undefined;
  const descriptor: { set?: Callable } | undefined = Object.getOwnPropertyDescriptor(object, key);
  return descriptor ? descriptor.set : setterOf(Object.getPrototypeOf(object) as object | null, key);
}

function isAmongContents(object: object, key: PropertyKey): boolean {
  if (object instanceof Map || object instanceof Set) return false;
  if (Array.isArray(object) || isTypedArray(object)) return /^(\d+|length)$/.test(String(key));
  return object instanceof RegExp || Object.getOwnPropertyDescriptor(object, key)?.enumerable !== false;
}

export function privateMember(
  at: Site,
  object: object,
  name: string,
  get: (object: object) => unknown,
  set: (object: object, value: unknown) => void,
): Place {
  return place(at, memberCell(object, name, { get: () => get(object), set: (value) => set(object, value) }));
}

export function remove(at: Site, object: Fields, written: unknown): boolean {
  const key = writableKey(at, object, isTensor(object) ? "elements" : plainKey(at, written));
  beforeChange(at, object);
  return delete object[key];
}

function writableKey(at: Site, object: unknown, key: unknown): PropertyKey {
  if (isTensor(object) || object instanceof Subscripted) {
    const hint = 'To change its elements, assign to x["..."].';
    throw new TensorcError("the members of a tensor cannot be changed", at, hint);
  }
  if (key instanceof TracedNumber) requestUnrolling(key.expr);
  return knownNow(at, key, "say which member to change") as PropertyKey;
}

function beforeChange(at: Site, object: unknown): void {
  refuseIfSealed(object, at);
  if (isObject(object)) watch(object, at);
}

function isSubscripted(object: unknown, key: unknown): object is Tensor | Subscripted {
  return object instanceof Subscripted || (isTensor(object) && !namesMember(key));
}

/** `object[key]` */
export function element(at: Site, object: unknown, key: unknown): unknown {
  const found = partial(at, object, key);
  return found instanceof Subscripted ? found.value : found;
}

/** `object[key]`, where more brackets follow. A tensor's elements are not read yet, as they may be assigned. */
export function partial(at: Site, object: unknown, written: unknown): unknown {
  if (object instanceof Subscripted && namesMember(written)) return partial(at, object.value, written);
  if (isSubscripted(object, written)) return Subscripted.of(at, object, written);
  if (isTensor(object)) return calledAt(at, () => Reflect.get(object, written as PropertyKey) as unknown);
  const key = plainKey(at, written);
  if (!(key instanceof TracedNumber)) return (object as Fields)[key as PropertyKey];
  requestUnrolling(key.expr);
  const items = Array.isArray(object) || ArrayBuffer.isView(object) ? (object as ArrayLike<unknown>) : [];
  if (items.length > 0 && items.length <= MAX_CHOICES && key.expr.type === "index")
    return chooseElement(at, items, key);
  return (object as Fields)[
    knownNow(at, key, `index anything but an array of 1 to ${MAX_CHOICES} elements, as an Int`) as number
  ];
}

function chooseElement(at: Site, items: ArrayLike<unknown>, { expr: index }: TracedNumber): unknown {
  const text = message`index ${index} is out of range for an array of ${items.length}`;
  locatedAt(at, () => emitCheck(op.within(index, exprOf(items.length)), text));
  const between = (low: number, high: number): unknown => {
    if (high - low === 1) return items[low];
    const middle = (low + high) >> 1;
    return branch(
      at,
      truthFrom(op.less(index, middle)),
      () => between(low, middle),
      () => between(middle, high),
    );
  };
  return read(at, between(0, items.length));
}

/** `target operator= right`. The target is read at once, and the result takes the right side. */
export function update(at: Site, target: Place | Subscripted, operator: string): (right: unknown) => unknown {
  if (target instanceof Subscripted) return target.update(at, operator);
  const left = target.value;
  return (right) => (target.value = binary(at, left, operator, right));
}

/** `target ||= right` and its like. */
export function assignIf(at: Site, target: Place | Subscripted, operator: ShortCircuit, right: () => unknown): unknown {
  const left = target.peek();
  const keep = () => (left instanceof Optional && operator !== "&&" ? (target.value = left.value) : left);
  branch(at, decides(at, left, operator), keep, () => (target.value = right()));
  return target.value;
}

/** The target of `||=` or `&&=` in code whose control flow is JavaScript's own. */
export function decidedPlace(at: Site, target: Place | Subscripted): Place {
  return new Place(
    at,
    () => decided(at, target.value),
    (value) => (target.value = value),
  );
}

export function increment(at: Site, target: Place | Subscripted, operator: "++" | "--", gives: "old" | "new"): unknown {
  const held = target.value;
  const old = isTensor(held) || typeof held === "bigint" ? held : unary(at, "+", held);
  const stepped = (target.value = binary(at, old, operator[0], typeof old === "bigint" ? 1n : 1));
  return gives === "old" ? old : stepped;
}
