/** Shares out work among tasks. All of these are host expressions, so one kernel serves every size and thread count. */
import { bytesOf } from "../../ir/dtype.js";
import { type Expr, int } from "../../ir/expr.js";
import {
  THREADS,
  add,
  clamp,
  inWholeParts,
  less,
  maximum,
  minimum,
  mul,
  partsFor,
  partsIn,
  select,
} from "../../ir/ops/index.js";
import { productOf, sumOf } from "../../ir/polynomial.js";
import { costOf, dependsOn } from "../../ir/traverse.js";
import type { Draft } from "../draft.js";
import { type Nest, type Range, expressionsIn, lengthOf, loadsIn } from "../nest.js";

/** The least work, in additions, that repays waking a thread. */
export const GRAIN = 2 ** 17;
const PIECE_WORK = 2 ** 22;
const MAX_PIECES = 8;
/** A fold over the rows is cut into at most so many chunks, whatever the thread count, so that its bits never change. */
const MAX_CHUNKS = 64;
/** The chunks' partial results may take this share of the size of the data. */
const PARTIALS_SHARE = 32;
/** The length to assume of a range that depends on data. */
const RAGGED_LENGTH = int(16);

const estimatedLength = (range: Range): Expr =>
  lengthOf(range).onHost ? lengthOf(range) : (range.usualLength ?? RAGGED_LENGTH);

/** About how many additions the nest is worth. */
export function workOf(nest: Nest): Expr {
  const exprs = expressionsIn(nest);
  const perPoint = costOf(exprs) + loadsIn(exprs).length + nest.stores.length;
  return productOf([int(perPoint), ...[...nest.axes, ...nest.reduced].map(estimatedLength)]);
}

/** About how many bytes these nests touch for one value of their row indices. */
export function bytesPerRow(members: readonly { nest: Nest; rows: readonly Range[] }[]): Expr {
  const touched = new Map<number, Expr>();
  for (const { nest, rows } of members) {
    const row = rows[rows.length - 1].index;
    const inner = [...nest.axes, ...nest.reduced].filter(({ index }) => !rows.some((range) => range.index === index));
    const accesses = [
      ...loadsIn(expressionsIn(nest)).map(({ memory, args }) => ({ memory, offset: args[0] })),
      ...nest.stores,
    ];
    for (const { memory, offset } of accesses.filter((access) => dependsOn(access.offset, row))) {
      const spanned = inner.filter(({ index }) => dependsOn(offset, index));
      touched.set(memory.id, productOf([int(bytesOf(memory.type)), ...spanned.map(estimatedLength)]));
    }
  }
  return maximum(sumOf([...touched.values()]), 1);
}

/** How many threads this much work keeps busy. */
export const threadsFor = (work: Expr): Expr => clamp(partsIn(work, GRAIN), 1, THREADS);

/** Long work is cut into several tasks for each thread, so that one that is held up leaves some to the others. */
export function tasksFor(work: Expr): Expr {
  const pieces = clamp(partsIn(work, mul(THREADS, PIECE_WORK)), 1, select(less(1, THREADS), MAX_PIECES, 1));
  return mul(threadsFor(work), pieces);
}

/** How many chunks a fold gets, given the bytes of its data and of one chunk's partial result. */
export function chunksFor(work: Expr, dataBytes: Expr, partialBytes: Expr, least: number): Expr {
  const affordable = maximum(partsIn(dataBytes, mul(partialBytes, PARTIALS_SHARE)), least);
  const wanted = minimum(minimum(partsIn(work, GRAIN), affordable), MAX_CHUNKS);
  return maximum(mul(partsIn(wanted, 2), 2), 1);
}

/** A length cut into `count` parts of `size`, of which only the last may be shorter, and none is empty. */
export interface Cut {
  readonly length: Expr;
  readonly size: Expr;
  readonly count: Expr;
}

export function cut(length: Expr, wanted: Expr, multiple: Expr | number): Cut {
  const size = maximum(inWholeParts(partsFor(length, wanted), multiple), multiple);
  return { length, size, count: partsFor(length, size) };
}

export function partOf(draft: Draft, { length, size }: Cut, part: Expr, name: string): [start: Expr, end: Expr] {
  const start = draft.code.let(`${name}Start`, mul(part, size));
  return [start, draft.code.let(`${name}End`, minimum(add(start, size), length))];
}

/** A stage that shares out one range among as many threads as its work is worth. */
export function forEachShare(
  draft: Draft,
  name: string,
  length: Expr,
  multiple: number,
  work: Expr,
  body: (start: Expr, end: Expr) => void,
): void {
  const shares = cut(length, threadsFor(work), multiple);
  draft.stage(name, shares.count, (task) => body(...partOf(draft, shares, task, "share")));
}
