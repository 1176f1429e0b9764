/**
 * The one form of every kernel: tasks take chunks of the rows, each walks its chunk in cache-sized blocks, and later
 * stages add up what was folded over the rows.
 */
import { type Expr, ONE, TRUE, type Variable, ZERO, int } from "../../ir/expr.js";
import {
  CACHE_BYTES,
  add,
  and,
  partsFor,
  partsIn,
  less,
  lessEqual,
  maximum,
  minimum,
  mul,
  rem,
  select,
  sub,
} from "../../ir/ops/index.js";
import { productOf, sumOf } from "../../ir/polynomial.js";
import type { Draft } from "../draft.js";
import { type Nest, type Range, coalesce, restrict } from "../nest.js";
import { forEachRun } from "./flat-rows.js";
import { splitInterior } from "./interior.js";
import type { Machine } from "./machine.js";
import { BAND_ROWS, emitMap, transposedAxis } from "./map.js";
import type { Partials } from "./partials.js";
import { bytesPerRow, chunksFor, cut, partOf, tasksFor, threadsFor, workOf } from "./partition.js";
import { emitProduct } from "./product/index.js";
import { asTiled } from "./product/plan.js";
import { emitLoneProduct } from "./product/tasks.js";
import { chunkByEntries } from "./ragged.js";
import { emitReduction, takesWideStrips } from "./reduce.js";
import { withLongRows } from "./short-rows.js";

/** Where an innermost loop is cut, the pieces are whole vectors, tiles and cache lines. */
export const INNER_MULTIPLE = 64;
/** How much data a row block may touch. */
const BLOCK_BYTES = partsIn(CACHE_BYTES, 4);
/** Whole tiles of any height, and enough of them to repay fetching a panel. */
const PRODUCT_BLOCK_ROWS = 96;
/** A fold over the rows touches its partial result once a block, so a block should not be very short. */
const FOLD_BLOCK_ROWS = 8;
/** Nor very long: each lane of a fold over narrow rows adds them all up, and its rounding error grows with them. */
const MAX_BLOCK_ROWS = 4096;
/** Rows wider than this are folded strip by strip, and the processor fetches ahead in only a few rows at once. */
const STRIP_BYTES = 2048;
/** Wide strips are runs that it follows in many rows. */
const WIDE_STRIP_ROWS = 32;

/** A batch is cut into at least so many chunks, if that takes cutting its matrices. */
const ENOUGH_CHUNKS = 16;

/** One node's part in a kernel. */
export interface Job {
  readonly nest: Nest;
  /** The loops that run over the rows, as `withRowsJoined` leaves them. */
  readonly rows: readonly Range[];
  /** For a job that is alone: an output axis to cut as well, when the rows do not keep all threads busy. */
  readonly column?: Range;
  /** For a job that folds the rows. */
  readonly partials?: { readonly bytes: Expr; create(chunks: Expr): Partials };
  /** Writes the loops, if the nest is not a plain one. */
  readonly emit?: (nest: Nest) => void;
}

/** The block-local arrays of a group. `top` is set to each block's first row. */
export interface Locals {
  readonly top: Variable;
  reserve(blockRows: Expr): void;
}

/** `rowsAtOnce` is given if the nest is one of a group, and so is emitted for one block of rows after another. */
export function emitNest(draft: Draft, machine: Machine, given: Nest, rowsAtOnce?: Expr): void {
  const nest = withLongRows(given);
  const tiled = asTiled(nest);
  if (tiled) emitProduct(draft, machine, nest, tiled, tiled.row.whole && rowsAtOnce);
  else emitUntiled(draft, machine, nest, rowsAtOnce !== undefined);
}

/** The loops of a nest, without the tiles and panels that a product could have. */
export function emitUntiled(draft: Draft, machine: Machine, nest: Nest, isCached = false): void {
  if (nest.folds.length > 0) splitInterior(draft.code, nest, (piece) => emitReduction(draft, machine, piece, isCached));
  else emitMap(draft, machine, nest);
}

/** A stage for a nest whose outputs are independent. */
export function emitByOutputs(draft: Draft, machine: Machine, given: Nest): void {
  const nest = withLongRows(given);
  if (nest.axes.length === 0) return draft.stage("all", ONE, () => emitNest(draft, machine, nest));
  const tiled = asTiled(nest);
  if (tiled && nest.axes.length === 2) return emitLoneProduct(draft, machine, nest, tiled);
  const rows = nest.axes.slice(0, tiled ? -1 : 1);
  emitByRows(draft, machine, [{ nest, rows, column: nest.axes.slice(1).at(-1) }]);
}

const lastRowOf = ({ rows }: Job): Range => rows[rows.length - 1];
const isInnermost = (job: Job): boolean => lastRowOf(job) === job.nest.axes.at(-1) && job.nest.reduced.length === 0;
const isOnlyLoop = ({ nest }: Job): boolean => nest.axes.length + nest.reduced.length === 1;
/** Whether it folds the rows of each matrix of a batch, as the derivative by an attention's keys does. */
const foldsEach = ({ nest, rows, partials }: Job): boolean =>
  !!partials && nest.folds.length > 0 && nest.axes.includes(rows[0]);

/** Whether it is a product whose tiles, or whose passes, run over the rows. A batch of products is none. */
function isProduct(job: Job): boolean {
  const flat = coalesce(job.nest);
  const [tiled, { index }] = [asTiled(flat), lastRowOf(job)];
  return tiled !== undefined && (tiled.row.index === index || !flat.axes.some((range) => range.index === index));
}

function rowMultiple(jobs: readonly Job[]): number {
  if (jobs.every(isOnlyLoop)) return INNER_MULTIPLE;
  if (
    jobs.some((job) => job.nest.folds.length === 0 && !isInnermost(job) && transposedAxis(job.nest) === lastRowOf(job))
  )
    return BAND_ROWS;
  return jobs.some(isProduct) ? 8 : 1;
}

function blockRowsFor(machine: Machine, jobs: readonly Job[], rowBytes: Expr): Expr {
  const fitting = partsIn(BLOCK_BYTES, rowBytes);
  const inMultiples = (multiple: Expr | number): Expr => mul(maximum(partsIn(fitting, multiple), 1), multiple);
  if (jobs.some(isProduct)) return inMultiples(PRODUCT_BLOCK_ROWS);
  const rows = inMultiples(Math.max(rowMultiple(jobs), jobs.length === 1 ? FOLD_BLOCK_ROWS : 1));
  if (jobs.every(isOnlyLoop)) return rows;
  const usual = minimum(rows, MAX_BLOCK_ROWS);
  if (jobs.length > 1 || jobs[0].nest.folds.length === 0) return usual;
  const stripRows = takesWideStrips(machine, jobs[0].nest) ? WIDE_STRIP_ROWS : FOLD_BLOCK_ROWS;
  return select(less(STRIP_BYTES, rowBytes), stripRows, usual);
}

/** About `wanted` rows that are whole matrices of a batch, or an even part of one, where a job can tell them apart. */
function fitted(jobs: readonly Job[], wanted: Expr): Expr {
  const batched = jobs.find(({ rows }) => rows.length > 1);
  if (!batched) return wanted;
  const height = maximum(lastRowOf(batched).end, 1);
  const parts = maximum(partsIn(height, wanted), 1);
  return select(less(wanted, height), partsFor(height, parts), mul(partsIn(wanted, height), height));
}

/** How the rows are shared out. */
interface Chunks {
  readonly count: Expr;
  /** The most rows that one has. */
  readonly size: Expr;
  /** How many partial results there are. */
  readonly parts: Expr;
  /** Writes the code that gives a chunk's first row, its end, and the number of its partial result. */
  locate(chunk: Expr): readonly Expr[];
}

function chunksOf(draft: Draft, jobs: readonly Job[], work: Expr, rowBytes: Expr): Chunks {
  const { code } = draft;
  const rows = productOf(jobs[0].rows.map(({ end }) => end));
  const partialBytes = jobs.flatMap(({ partials }) => partials?.bytes ?? []);
  const wanted =
    partialBytes.length > 0
      ? chunksFor(work, mul(rows, rowBytes), sumOf(partialBytes), jobs[0].column ? 1 : 2)
      : tasksFor(work);
  const batched = jobs.find(foldsEach);
  if (batched) {
    const matrices = productOf(batched.rows.slice(0, -1).map(({ end }) => end));
    const parts = cut(lastRowOf(batched).end, minimum(wanted, partsFor(int(ENOUGH_CHUNKS), matrices)), 8);
    const locate = (chunk: Expr): Expr[] => {
      const part = code.let("part", rem(chunk, parts.count));
      const before = code.let("before", mul(partsIn(chunk, parts.count), parts.length));
      return [...partOf(draft, parts, part, "part").map((edge) => code.let("chunkEdge", add(before, edge))), part];
    };
    return { count: mul(matrices, parts.count), size: parts.size, parts: parts.count, locate };
  }
  const multiple = rowMultiple(jobs);
  const height = jobs.map((job) => (job.rows.length > 1 ? lastRowOf(job).end : ONE)).find((end) => end !== ONE);
  const isWhole = height && and(less(0, height), lessEqual(mul(height, wanted), rows));
  const chunks = cut(rows, wanted, isWhole ? select(isWhole, height, multiple) : multiple);
  return {
    ...chunks,
    parts: chunks.count,
    locate: (chunk) => [
      ...(chunkByEntries(code, jobs, chunk, chunks.count) ?? partOf(draft, chunks, chunk, "chunk")),
      chunk,
    ],
  };
}

export function emitByRows(draft: Draft, machine: Machine, jobs: readonly Job[], locals?: Locals): void {
  const { code } = draft;
  const [{ column }] = jobs;
  const work = sumOf(jobs.map(({ nest }) => workOf(nest)));
  const rowBytes = bytesPerRow(jobs);
  const chunks = chunksOf(draft, jobs, work, rowBytes);
  const columnMultiple = column === jobs[0].nest.axes.at(-1) ? INNER_MULTIPLE : 8;
  const strips = column && cut(column.end, partsFor(threadsFor(work), chunks.count), columnMultiple);
  const partials = jobs.map((job) => job.partials?.create(chunks.parts));
  // A product makes passes of its own.
  const hasBlocks = jobs.length > 1 || (partials[0] && !isProduct(jobs[0]));
  const blockRows = hasBlocks ? minimum(fitted(jobs, blockRowsFor(machine, jobs, rowBytes)), chunks.size) : undefined;
  if (blockRows) locals?.reserve(blockRows);

  draft.stage("rows", mul(chunks.count, strips?.count ?? 1), (task) => {
    const [start, end, part] = chunks.locate(strips ? code.let("chunk", partsIn(task, strips.count)) : task);
    const columns = strips && partOf(draft, strips, rem(task, strips.count), "strip");
    const emitBlock = (block: readonly Expr[], isFirstBlock: Expr): void =>
      jobs.forEach((job, at) =>
        forEachRun(code, job.rows, block, (within, isFirstRun) => {
          const inRows = within(partials[at]?.accumulate(part, and(isFirstBlock, isFirstRun)) ?? job.nest);
          const nest = column && columns ? restrict(inRows, column.index, ...columns) : inRows;
          if (job.emit) job.emit(nest);
          else emitNest(draft, machine, nest, jobs.length > 1 ? blockRows : undefined);
        }),
      );

    for (const nest of partials.flatMap((partial) => partial?.start(part) ?? [])) emitNest(draft, machine, nest);
    if (!blockRows) return emitBlock([start, end], TRUE);
    code.for("block", ZERO, partsFor(maximum(sub(end, start), 0), blockRows), 1, (block) => {
      const first = add(start, mul(block, blockRows));
      if (locals) code.add({ kind: "declare", variables: [locals.top], values: [first], mutable: false });
      const top = locals?.top ?? code.let("top", first);
      emitBlock([top, code.let("bottom", minimum(add(top, blockRows), end))], code.let("isFirst", less(block, 1)));
    });
  });
  for (const partial of partials) if (partial) emitByOutputs(draft, machine, partial.finish);
}
