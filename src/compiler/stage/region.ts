// A region is code that runs only if a run-time condition says so: a side of an `if`, or the body of a loop.
import { TensorcError } from "../../ir/error.js";
import { type Expr, FALSE } from "../../ir/expr.js";
import type { Check, Message } from "../../ir/graph.js";
import { printExpr } from "../../ir/print.js";
import { type Scope, TracedNumber, currentTrace, here, isTracing, within } from "../trace/index.js";
import { type Cell, type Changes, rehearse } from "./journal.js";
import type { Site } from "./positions.js";
import { knownNow } from "./values.js";

export interface Region<Result> {
  readonly scope: Scope;
  readonly changes: Changes;
  /** What the code gave, or else what it threw, with the check that does the same at run time. */
  readonly end: { readonly value: Result } | { readonly thrown: unknown; readonly failure: Check };
}

interface Throw {
  readonly error: unknown;
  readonly at: Site;
  readonly message: Message;
}

let enclosingCatches = 0;
let lastThrow: Throw | undefined;
/** An error that came out of a region. It may not happen at run time, so no `catch` may act on it. */
let escaped: unknown;
/** The run-time numbers in the message of the error that is being made, if one is. */
let messageNumbers: Expr[] | undefined;

export function traceRegion<Result>(at: Site, scope: Scope, body: () => Result): Region<Result> {
  const run = (): Region<Result>["end"] => {
    try {
      return { value: body() };
    } catch (error) {
      if (!isRunTimeThrow(error, at)) throw error;
      return { thrown: error, failure: failure(lastThrow!) };
    }
  };
  try {
    const { result: end, changes } = within(scope, () => rehearse(run));
    return { scope, changes, end };
  } catch (error) {
    return throwUncatchable(error);
  }
}

/** Gives a function that forgets whatever is recorded in the current block from now on. */
export function markRecording(): () => void {
  const { nodes, equalSizes } = currentTrace().scope;
  const [count, known] = [nodes.length, new Set(equalSizes.keys())];
  return () => {
    currentTrace().truncate(count);
    for (const size of equalSizes.keys()) if (!known.has(size)) equalSizes.delete(size);
  };
}

/** What a cell held when the region ended. */
export function finalValue(cell: Cell, { changes }: Region<unknown>): unknown {
  return changes.cells.has(cell) ? changes.cells.get(cell)!.value : cell.get();
}

/** A library function that refuses its arguments does so at compile time, wherever it is called. */
function isRunTimeThrow(error: unknown, region: Site): boolean {
  if (!lastThrow || lastThrow.error !== error) return false;
  return !(error instanceof TensorcError) || lastThrow.at?.file === region?.file;
}

function failure({ error, at, message }: Throw): Check {
  if (enclosingCatches > 0) {
    throw new TensorcError(
      "a `throw` under a run-time condition cannot be caught in compiled code",
      at,
      "Return a flag instead.",
    );
  }
  const hint = error instanceof TensorcError ? error.hint : undefined;
  return { kind: "check", condition: FALSE, message, hint, outputs: [], positions: at ? [at] : here() };
}

const NUMBER_MARK = /\uE000(\d+)\uE001/g;

/** Evaluates the operand of a `throw`. Run-time numbers may stand in its message. */
export function thrown(at: Site, makeError: () => unknown): unknown {
  if (!isTracing()) return makeError();
  const [outer, numbers] = [messageNumbers, (messageNumbers = [] as Expr[])];
  try {
    const error = makeError();
    if (lastThrow && lastThrow.error === error) return error;
    const text = error instanceof TensorcError ? error.reason : error instanceof Error ? error.message : String(error);
    const message = text.split(NUMBER_MARK).map((part, index) => (index % 2 ? (numbers[Number(part)] ?? part) : part));
    lastThrow = { error: withNumbersNamed(error, numbers), at, message };
    return lastThrow.error;
  } finally {
    messageNumbers = outer;
  }
}

/** An error that is thrown at compile time can only name the numbers. */
function withNumbersNamed(error: unknown, numbers: readonly Expr[]): unknown {
  if (numbers.length === 0) return error;
  const named = (text: string) => text.replace(NUMBER_MARK, (_, index: string) => printExpr(numbers[Number(index)]));
  if (!(error instanceof Error)) return typeof error === "string" ? named(error) : error;
  for (const key of ["message", "stack", "reason"]) {
    const text: unknown = Reflect.get(error, key);
    if (typeof text === "string") Reflect.set(error, key, named(text));
  }
  return error;
}

/** A value on its way into a string. */
export function text(at: Site, value: unknown): unknown {
  if (!(value instanceof TracedNumber)) return value;
  if (!messageNumbers) return knownNow(at, value, "become text, except in the operand of a `throw`");
  return `\uE000${messageNumbers.push(value.expr) - 1}\uE001`;
}

/** In JSON, the text that stands for a run-time number is no string. */
export const withoutQuotedNumbers = (json: string): string =>
  messageNumbers ? json.replace(/"(\uE000\d+\uE001)"/g, "$1") : json;

/** Runs the block of a `try` that has a `catch`. */
export function attempt<Result>(body: () => Result): Result {
  if (!isTracing()) return body();
  enclosingCatches++;
  try {
    return body();
  } finally {
    enclosingCatches--;
  }
}

export function caught(error: unknown): unknown {
  if (isTracing() && error !== undefined && error === escaped) throw error;
  return error;
}

/** Throws an error that is meant for staging itself, past any `catch` of the user's. */
export function throwUncatchable(error: unknown): never {
  throw (escaped = error);
}
