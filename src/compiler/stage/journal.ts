// Staging runs code that may never run, or may run many times. The journal notes what such code changes in the
// JavaScript around it, and undoes that afterwards. What it noted is what the branch or loop has to carry.
import { TensorcError } from "../../ir/error.js";
import { freshId } from "../../ir/expr.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import type { TracedTensor } from "../trace/index.js";
import {
  type Contents,
  contentsOf,
  describeContainer,
  isPlainContainer,
  restore,
  withoutProxies,
} from "./containers.js";
import type { Site } from "./positions.js";

/** A variable, or one member of an object. */
export interface Cell {
  readonly name: string;
  /** The object that it is a member of. */
  readonly owner?: object;
  readonly key?: unknown;
  /** The tensor whose elements it holds. */
  readonly tensor?: TracedTensor;
  /** When a variable or a tensor came into being, by the journal's clock. */
  readonly born?: number;
  get(): unknown;
  set(value: unknown): void;
}

export interface Change {
  readonly value: unknown;
  readonly at: Site;
}

export interface Changes {
  readonly cells: ReadonlyMap<Cell, Change>;
  /** A change that nothing can carry, such as a `push`. */
  readonly refusal?: TensorcError;
  /** Makes all the changes again, for code that turns out to run on every path. */
  redo(): void;
}

interface Journal {
  readonly start: number;
  /** A transaction mostly stands, so it is not one. */
  readonly isRehearsal: boolean;
  /** For code that may not run: what is older than this time is outside it. */
  readonly conditionalSince: number | undefined;
  readonly cells: Map<Cell, { readonly before: unknown; at: Site }>;
  readonly containers: Map<object, { readonly before: Contents; at: Site }>;
}

const journals: Journal[] = [];
const births = new WeakMap<object, number>();
const memberCells = new WeakMap<object, Map<unknown, Cell>>();

/** Whatever exists now is older than this time. */
export const now = (): number => freshId();

export function variable(name: string, get: () => unknown, set: (value: unknown) => void): Cell {
  return { name, born: now(), get, set };
}

/** A variable of staging's own. */
export function ownCell(name: string, value: unknown): Cell {
  return variable(
    name,
    () => value,
    (assigned) => (value = assigned),
  );
}

/** Marks an object as just made. Changes to it are then the private affair of the code that is running. */
export function fresh<T>(object: T): T {
  if (journals.length > 0 && typeof object === "object" && object !== null) births.set(storeOf(object), now());
  return object;
}

/** Where an object keeps its state. */
const storeOf = (object: object): object => (ArrayBuffer.isView(object) ? object.buffer : withoutProxies(object));

export const isFresh = (object: object): boolean => births.has(storeOf(object));

export function existedAt(time: number, object: object): boolean {
  return (births.get(storeOf(object)) ?? -1) < time;
}

/** The one cell for this member of `owner`. */
export function memberCell(owner: object, key: unknown, access?: Pick<Cell, "get" | "set">): Cell {
  if (!memberCells.has(owner)) memberCells.set(owner, new Map());
  const cells = memberCells.get(owner)!;
  if (!cells.has(key)) {
    const fields = owner as Record<PropertyKey, unknown>;
    access ??=
      owner instanceof Map
        ? { get: () => owner.get(key), set: (value) => owner.set(key, value) }
        : { get: () => fields[key as PropertyKey], set: (value) => (fields[key as PropertyKey] = value) };
    cells.set(key, { name: Array.isArray(owner) ? `element ${String(key)}` : String(key), owner, key, ...access });
  }
  return cells.get(key)!;
}

export function write(cell: Cell, value: unknown, at: Site): void {
  const journal = journals.at(-1);
  if (journal) {
    if (cell.owner) watch(cell.owner, at);
    journal.cells.set(cell, { before: journal.cells.has(cell) ? journal.cells.get(cell)!.before : cell.get(), at });
  }
  cell.set(value);
}

/** Call this before `object` changes. */
export function watch(given: object, at: Site): void {
  const journal = journals.at(-1);
  if (!journal || given instanceof Tensor || !existedAt(journal.start, given)) return;
  const object = withoutProxies(given);
  const known = journal.containers.get(object);
  if (!known) journal.containers.set(object, { before: contentsOf(object), at });
  else if (known.before.size === sizeOf(object, known.before.size)) known.at = at;
}

/** The size of a collection. For anything else, `otherwise`. */
function sizeOf(object: object, otherwise: number): number {
  return Array.isArray(object)
    ? object.length
    : object instanceof Map || object instanceof Set
      ? object.size
      : otherwise;
}

/** Call this before values go to a function that was not rewritten, and so could change them unseen. */
export function watchAll(values: readonly unknown[], at: Site): void {
  if (!isRecordingChanges()) return;
  const reached = new Set(values.filter((value) => typeof value === "object" && value !== null));
  for (const given of reached) {
    const object = withoutProxies(given);
    watch(object, at);
    if (!isPlainContainer(object)) continue;
    for (const inner of contentsOf(object).values()) if (isPlainContainer(inner)) reached.add(inner);
  }
}

/** Whether changes may have to be undone. The outermost journal only observes. */
export const isRecordingChanges = (): boolean => journals.length > 1;

export function isRehearsing(): boolean {
  return journals.some(({ isRehearsal }) => isRehearsal);
}

/** Whether run time decides if the present code runs. */
export const isConditional = (): boolean => journals.at(-1)?.conditionalSince !== undefined;

/** Whether it does, and `object` comes from outside that code. */
export function predatesCondition(object: object): boolean {
  const since = journals.at(-1)?.conditionalSince;
  return since !== undefined && existedAt(since, object);
}

/** Refuses a change that the journal would miss. A loop with constant bounds is unrolled instead. */
export class UnseenChange extends TensorcError {
  constructor(refused: string, at: Site, hint: string) {
    super(
      `${refused} inside a loop or branch that is decided at run time, as what it changes cannot be undone`,
      at,
      hint,
    );
  }
}

/** Runs `body`, undoes what it changed, and tells what that was. */
export function rehearse<Result>(body: () => Result): { result: Result; changes: Changes } {
  const journal = open(true);
  try {
    return { result: body(), changes: changesIn(journal) };
  } finally {
    undo(journals.pop()!);
  }
}

/** Runs `body`, and undoes what it changed only if it throws an error that `isUndoneBy`. */
export function transaction(body: () => void, isUndoneBy: (error: unknown) => boolean): void {
  const journal = open(false);
  let settle = keep;
  try {
    body();
  } catch (error) {
    if (isUndoneBy(error)) settle = undo;
    throw error;
  } finally {
    journals.pop();
    settle(journal);
  }
}

/** The variables and containers from outside that some code may have changed, as they were before. */
export type Footprint = Pick<Journal, "cells" | "containers">;

/** Runs `body`, which is shown what it has touched so far. If it may not run, `conditionalSince` says what is outside it. */
export function tracking<Result>(body: (footprint: Footprint) => Result, conditionalSince?: number): Result {
  const journal = open(false, conditionalSince);
  try {
    return body(journal);
  } finally {
    keep(journals.pop()!);
  }
}

/** Runs a whole function that is traced, and shows `review` what it touched, even if it throws. */
export function observe<Result>(body: () => Result, review: (footprint: Footprint) => void): Result {
  const journal = open(false);
  try {
    return body();
  } finally {
    journals.pop();
    review({
      cells: new Map([...journal.cells].filter(([cell]) => predates(journal, cell))),
      containers: new Map([...journal.containers].filter(([object]) => existedAt(journal.start, object))),
    });
  }
}

function keep(journal: Journal): void {
  const outer = journals.at(-1);
  if (!outer) return;
  for (const [cell, entry] of journal.cells) if (!outer.cells.has(cell)) outer.cells.set(cell, entry);
  for (const [object, entry] of journal.containers)
    if (!outer.containers.has(object)) outer.containers.set(object, entry);
}

function open(isRehearsal: boolean, outerBefore?: number): Journal {
  const start = now();
  const conditionalSince = isRehearsal ? start : (outerBefore ?? journals.at(-1)?.conditionalSince);
  const journal = { start, isRehearsal, conditionalSince, cells: new Map(), containers: new Map() };
  journals.push(journal);
  return journal;
}

function predates({ start }: Journal, cell: Cell): boolean {
  return cell.owner ? existedAt(start, cell.owner) : (cell.born ?? -1) < start;
}

function changesIn(journal: Journal): Changes {
  const cells = new Map<Cell, Change>();
  const containers: { object: object; after: Contents; at: Site }[] = [];
  let refusal: TensorcError | undefined;
  for (const [object, { before, at }] of journal.containers) {
    if (!existedAt(journal.start, object)) continue;
    const after = contentsOf(object);
    containers.push({ object, after, at });
    const changed = [...after].filter(([key, value]) => !before.has(key) || !Object.is(before.get(key), value));
    const isResized = [...before.keys()].some((key) => !after.has(key)) || sizeOf(object, before.size) !== before.size;
    if (isResized || (changed.length > 0 && ArrayBuffer.isView(object))) refusal ??= cannotCarry(object, at);
    else for (const [key, value] of changed) cells.set(memberCell(object, key), { value, at });
  }
  for (const [cell, { before, at }] of journal.cells) {
    const value = cell.get();
    if (predates(journal, cell) && !Object.is(before, value)) cells.set(cell, { value, at });
  }
  const redo = () => {
    for (const [cell, { value, at }] of cells) write(cell, value, at);
    for (const { object, after, at } of containers) {
      watch(object, at);
      restore(object, after);
    }
  };
  return { cells, refusal, redo };
}

function undo(journal: Journal): void {
  for (const [cell, { before }] of journal.cells) if (predates(journal, cell)) cell.set(before);
  for (const [object, { before }] of journal.containers) if (existedAt(journal.start, object)) restore(object, before);
}

function cannotCarry(object: object, at: Site): TensorcError {
  const change = ArrayBuffer.isView(object) ? "change" : "grow or shrink";
  return new TensorcError(
    `${describeContainer(object)} from outside cannot ${change} inside a loop or branch that is decided at run time`,
    at,
    "Carry a tensor instead, or build the array with Array.from({ length }, …) or a loop over another array.",
  );
}
