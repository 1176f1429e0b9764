// `if`, `?:`, `&&` and `||`, and the flags that stand for `break`, `continue` and `return`.
import { type Expr, FALSE, TRUE } from "../../ir/expr.js";
import { type Operand, isValue } from "../../ir/graph.js";
import { allOf, not, select } from "../../ir/ops/index.js";
import {
  type Branch,
  TracedNumber,
  at as locatedAt,
  currentTrace,
  emitIf,
  needing,
  newScope,
  within,
} from "../trace/index.js";
import { aliasesAmong, conditionOf, link, pairsIn } from "./aliases.js";
import { type Carried, namesOf, operandsOf, partsOf, tensorsOf, valueFrom } from "./carry.js";
import { fixed, presentView, viewAfter, widen } from "./forms.js";
import { type Cell, existedAt, now, ownCell, write } from "./journal.js";
import { type Truth, exprOf, truthFrom } from "./numbers.js";
import type { Site } from "./positions.js";
import { type Region, finalValue, traceRegion } from "./region.js";
import { applySeals, postponeSeals } from "./seals.js";
import { read } from "./values.js";

/** Where a jump goes. */
export interface Exit {
  readonly taken: Cell;
  /** What a `return` gave. */
  readonly result: Cell;
}

/**
 * What a cell holds if an exit was not taken, where that says more than its merged value does. After
 * `if (done) break; i++`, the next turn knows `i` exactly, although the code after the loop does not.
 */
type Facts = ReadonlyMap<Cell, { readonly merged: unknown; readonly value: unknown }>;

const factsUnless = new WeakMap<TracedNumber, Facts>();
const exitFlags = new WeakSet<Cell>();

export function exit(): Exit {
  const [taken, result] = [ownCell("exited", false), ownCell("result", undefined)];
  exitFlags.add(taken);
  postponeSeals(result);
  return { taken, result };
}

export function leave(at: Site, { taken, result }: Exit, value?: unknown): void {
  write(result, value, at);
  write(taken, true, at);
}

export function result(at: Site, exit: Exit): unknown {
  applySeals(exit.result);
  return read(at, exit.result.get());
}

/** The result of a function whose callers all drop it. Its paths need not agree on one. */
export const unusedResult = (exit: Exit): unknown => exit.result.get();

export function noneTaken(exits: readonly Exit[]): Truth {
  const flags = exits.map(({ taken }) => taken.get());
  if (flags.every((flag) => typeof flag === "boolean")) return !flags.includes(true);
  return truthFrom(allOf(flags.map((flag) => not(exprOf(flag)))));
}

/** Runs `rest` on the paths that have taken none of these exits, and `otherwise` on the others. */
export function unlessExited(at: Site, exits: readonly Exit[], rest: () => void, otherwise?: () => void): void {
  const open = exits.map(({ taken }) => taken).filter((flag) => flag.get() !== false);
  const whenNoneTaken = () => {
    for (const flag of open) assumeNotTaken(flag, at);
    rest();
  };
  branch(at, noneTaken(exits), whenNoneTaken, () => {
    if (open.length === 1) write(open[0], true, at);
    otherwise?.();
  });
}

function assumeNotTaken(flag: Cell, at: Site): void {
  const facts = factsUnless.get(flag.get() as TracedNumber) ?? [];
  for (const [cell, { merged, value }] of facts) if (Object.is(cell.get(), merged)) write(cell, value, at);
  write(flag, false, at);
}

/** Gives the value of the side that runs. Unless both sides give a boolean, that must go through `read`. */
export function branch<Result>(at: Site, condition: Truth, whenTrue: () => Result, whenFalse: () => Result): Result {
  if (typeof condition === "boolean") return condition ? whenTrue() : whenFalse();
  const outcome = ownCell("value", undefined);
  const start = now();
  locatedAt(at, () => {
    const sides = [whenTrue, whenFalse].map((side) => traceRegion(at, newScope(), () => write(outcome, side(), at)));
    if (sides.every(({ end }) => "value" in end)) merge(condition.expr, sides, start);
    else if ("thrown" in sides[0].end) avoid(condition.expr, sides[0], sides[1]);
    else avoid(not(condition.expr), sides[1], sides[0]);
  });
  return outcome.get() as Result;
}

/** One side throws. That makes a check, and the other side simply goes on. */
function avoid(fails: Expr, { scope, end }: Region<void>, other: Region<void>): void {
  const trace = currentTrace();
  if (!("failure" in end)) return;
  if (scope.nodes.length === 0) {
    trace.emit({ ...end.failure, condition: not(fails) });
  } else {
    within(scope, () => trace.emit(end.failure));
    emitIf(fails, { scope, results: [] }, { scope: newScope(), results: [] });
  }
  for (const node of other.scope.nodes) trace.emit(node);
  other.changes.redo();
  if ("thrown" in other.end) throw other.end.thrown;
}

function merge(condition: Expr, sides: readonly Region<void>[], start: number): void {
  const refusal = sides[0].changes.refusal ?? sides[1].changes.refusal;
  if (refusal) throw needing([condition], refusal);
  const views = sides.map(({ changes }) => viewAfter(changes));
  const predates = (object: object) => existedAt(start, object);
  const carried = [...new Map(sides.flatMap(({ changes }) => [...changes.cells]))].map(([cell, { at }]): Merged => {
    const values = sides.map((side) => finalValue(cell, side));
    const form = widen(fixed(values[0], views[0]), values[1], { keepsSizes: false, predates, view: views[1] });
    return { cell, at, form, values, before: cell.get() };
  });

  const aliases = sides.map(({ scope }, side) =>
    within(scope, () =>
      aliasesAmong(
        carried.flatMap((item) => tensorsOf(item, item.values[side], views[side])),
        start,
      ),
    ),
  );
  const pairs = pairsIn(aliases[0], aliases[1]);
  const [whenTrue, whenFalse] = sides.map(({ scope }, side) => ({
    scope,
    results: [
      ...pairs.map((pair) => conditionOf(pair, aliases[side])),
      ...within(scope, () => carried.flatMap((item) => operandsOf(item, item.values[side], views[side]))),
    ],
  }));
  const names = [...pairs.map(() => "isSame"), ...carried.flatMap(({ cell, form }) => namesOf(form, cell.name))];
  const outputs = join(condition, whenTrue, whenFalse, names);
  const operands = outputs.slice(pairs.length).values();

  const sources = carried.flatMap(({ form }) =>
    partsOf(form).flatMap((part) => (part.kind === "container" ? part.sources : [])),
  );
  const isShared = (source: object) => predates(source) || sources.indexOf(source) !== sources.lastIndexOf(source);
  for (const item of carried) write(item.cell, valueFrom(item, operands, isShared, condition), item.at);
  link(
    carried.flatMap((item) => tensorsOf(item, item.cell.get(), presentView)),
    pairs.map((pair, at) => ({ ...pair, isSame: outputs[at] as Expr })),
  );
  for (const item of carried) if (exitFlags.has(item.cell)) noteFacts(item, carried);
}

/** The results of whichever side runs. Numbers that neither side has to work for need no `if` node. */
function join(condition: Expr, whenTrue: Branch, whenFalse: Branch, names: readonly string[]): Operand[] {
  const chosen = whenTrue.results.map((a, slot) => {
    const b = whenFalse.results[slot];
    return !isValue(a) && !isValue(b) && currentTrace().sees([a, b]) ? choose(condition, a, b) : undefined;
  });
  const others = <T>(items: readonly T[]) => items.filter((_, slot) => !chosen[slot]);
  const [first, second] = [whenTrue, whenFalse].map(({ scope, results }) => ({ scope, results: others(results) }));
  const isEmpty = first.results.length + first.scope.nodes.length + second.scope.nodes.length === 0;
  const outputs = isEmpty ? [] : emitIf(condition, first, second, others(names));
  return chosen.map((choice) => choice ?? outputs.shift()!);
}

function choose(condition: Expr, a: Expr, b: Expr): Expr {
  if (a === TRUE && b === FALSE) return condition;
  return a === FALSE && b === TRUE ? not(condition) : select(condition, a, b);
}

type Merged = Carried & { readonly values: readonly unknown[]; readonly before: unknown };

function noteFacts(flag: Merged, carried: readonly Merged[]): void {
  const mergedFlag = flag.cell.get();
  if (!(mergedFlag instanceof TracedNumber)) return;
  const facts = new Map<Cell, { merged: unknown; value: unknown }>();
  for (const { cell, values, before } of carried) {
    const survivors = values.flatMap((value, side) => {
      if (flag.values[side] === true) return [];
      const fact = factsUnless.get(flag.values[side] as TracedNumber)?.get(cell);
      return [fact && Object.is(fact.merged, value) ? fact.value : value];
    });
    const [value] = survivors;
    const isFromOutside = Object.is(value, before) || (typeof value !== "object" && typeof value !== "function");
    if (isFromOutside && survivors.every((other) => Object.is(other, value)))
      facts.set(cell, { merged: cell.get(), value });
  }
  factsUnless.set(mergedFlag, facts);
}
