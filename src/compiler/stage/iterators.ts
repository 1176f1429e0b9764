// `for…of` and `for…in`, which are always unrolled. How far an iterator has come cannot be seen or undone.
import { TensorcError } from "../../ir/error.js";
import { allNodes } from "../../ir/uses.js";
import { currentTrace, isTracing } from "../trace/index.js";
import { type Exit, noneTaken, unlessExited } from "./branch.js";
import { contentsOf, isIterator, partsIn } from "./containers.js";
import { refuseIfUnordered } from "./doubts.js";
import { type Footprint, existedAt, now, predatesCondition, tracking } from "./journal.js";
import { MAX_GUARDED_TURNS, MAX_TURNS, UnrolledTooFar } from "./loop.js";
import type { Site } from "./positions.js";
import { throwUncatchable } from "./region.js";
import { isTensor } from "./values.js";

/** Iterators that a run-time `break` has left somewhere. */
const abandoned = new WeakSet<object>();

/** A value that is about to be iterated. */
export function iterated<T>(at: Site, value: T): T {
  if (!isTracing() || Array.isArray(value) || !isIterator(value)) return value;
  const hint = "Spread it into an array first.";
  if (abandoned.has(value))
    throw new TensorcError("how far this iterator has come is decided at run time, so it cannot go on", at, hint);
  if (!predatesCondition(value)) return value;
  const reason = "an iterator from outside cannot advance inside a loop or branch that is decided at run time";
  throw new TensorcError(reason, at, hint);
}

export function keys(object: object, at?: Site): Iterable<string> {
  refuseIfUnordered(object, at);
  return new Keys(object);
}

class Keys {
  constructor(private readonly object: object) {}

  *[Symbol.iterator](): Iterator<string> {
    for (const key in this.object) yield key;
  }
}

/** Whether walking it runs none of the user's code, and comes to an end. */
const isInert = (items: unknown): boolean =>
  Array.isArray(items) ||
  typeof items === "string" ||
  ArrayBuffer.isView(items) ||
  [Keys, Map, Set].some((Class) => items instanceof Class);

/** `walk`, for code that does not say when `items` was begun. */
export function forEach(
  at: Site,
  items: Iterable<unknown>,
  exits: readonly Exit[],
  body: (item: unknown) => void,
): void {
  walk(at, now(), items, exits, body);
}

/** `start` is the time before `items` was worked out. What is younger than that belongs to the loop. */
export function walk(
  at: Site,
  start: number,
  items: Iterable<unknown>,
  exits: readonly Exit[],
  body: (item: unknown) => void,
): void {
  if (isTensor(items)) {
    throw new TensorcError("`for…of` cannot walk a tensor", at, "Count up to its size, and take each part as x[i].");
  }
  const takeTurns = (source: Iterable<unknown>): void => {
    let turns = 0;
    for (const item of source) {
      if (++turns > MAX_TURNS && isTracing()) throw new UnrolledTooFar(at);
      unlessExited(at, exits, () => body(item));
      if (noneTaken(exits) === false) break;
    }
  };
  if (!isTracing() || exits.length === 0 || isInert(items)) return takeTurns(iterated(at, items));
  const iterator = iterated(at, items)[Symbol.iterator]();
  tracking((footprint) => takeTurns(guarded(iterator, { at, start, exits, footprint })));
}

interface Walk {
  readonly at: Site;
  readonly start: number;
  readonly exits: readonly Exit[];
  /** What the loop has changed so far. */
  readonly footprint: Footprint;
}

/** Tracing goes on with an iterator after a run-time `break`, where JavaScript would not. That must leave no mark. */
function guarded(iterator: Iterator<unknown>, loop: Walk): Iterable<unknown> {
  let guardedTurns = 0;
  const next = (): IteratorResult<unknown> => {
    if (noneTaken(loop.exits) !== true && ++guardedTurns > MAX_GUARDED_TURNS) {
      const reason = `this loop is unrolled, and its iterator goes on for more than ${MAX_GUARDED_TURNS} turns after it may have ended`;
      throwUncatchable(new TensorcError(reason, loop.at, "Write it as a `while` loop."));
    }
    if (guardedTurns === 0) return iterator.next();
    const step = withoutEffects(loop, () => iterator.next());
    if (step.done && !iterator.return) abandoned.add(iterator);
    return step;
  };
  const close = (): IteratorResult<unknown> => {
    const run = () => iterator.return?.() ?? { done: true, value: undefined };
    if (guardedTurns === 0) return run();
    if (!iterator.return) abandoned.add(iterator);
    return withoutEffects(loop, run);
  };
  return { [Symbol.iterator]: () => ({ next, return: close }) };
}

function withoutEffects<Result>(loop: Walk, step: () => Result): Result {
  const { nodes } = currentTrace().scope;
  const count = nodes.length;
  return tracking((footprint) => {
    const result = step();
    const effect = allNodes({ nodes: nodes.slice(count), results: [] }).find(({ kind }) => kind === "effect");
    const change = effect ? { at: effect.positions[0] } : outerChange(footprint, loop);
    if (!change) return result;
    const reason = "a generator or iterator cannot do this once the loop that walks it may have ended at run time";
    return throwUncatchable(new TensorcError(reason, change.at ?? loop.at, "Do it in the loop's body."));
  }, loop.start);
}

/** A change to something that is older than the loop, or that the loop has stored in such a thing. */
function outerChange({ cells, containers }: Footprint, { start, footprint }: Walk): { at: Site } | undefined {
  let stored: Set<unknown> | undefined;
  const isStored = (object: object): boolean => {
    stored ??= partsIn([
      [...footprint.cells.keys()].filter(({ born = -1 }) => born < start).map((cell) => cell.get()),
      [...footprint.containers.keys()].filter((container) => existedAt(start, container)),
    ]);
    return stored.has(object);
  };
  for (const [cell, entry] of cells) {
    const object = cell.owner ?? cell.tensor;
    const isOlder = cell.owner ? existedAt(start, cell.owner) : (cell.born ?? -1) < start;
    if (!Object.is(entry.before, cell.get()) && (isOlder || (object && isStored(object)))) return entry;
  }
  for (const [object, entry] of containers) {
    const after = contentsOf(object);
    const isChanged =
      after.size !== entry.before.size ||
      [...after].some(([key, value]) => !entry.before.has(key) || !Object.is(entry.before.get(key), value));
    if (isChanged && (existedAt(start, object) || isStored(object))) return entry;
  }
  return undefined;
}
