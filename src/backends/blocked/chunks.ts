/** Cuts a kernel's rows into chunks for its tasks, and those into blocks that stay cached. */
import { type Expr, ONE, int } from "../../ir/expr.js";
import {
  CACHE_BYTES,
  add,
  and,
  less,
  lessEqual,
  maximum,
  minimum,
  mul,
  partsFor,
  partsIn,
  rem,
  select,
} from "../../ir/ops/index.js";
import { productOf, sumOf } from "../../ir/polynomial.js";
import type { Draft } from "../draft.js";
import { type Nest, type Range, coalesce } from "../nest.js";
import type { Machine } from "./machine.js";
import { BAND_ROWS, transposedAxis } from "./map.js";
import type { Partials } from "./partials.js";
import { chunksFor, cut, partOf, tasksFor } from "./partition.js";
import { asTiled } from "./product/operands.js";
import { chunkByEntries } from "./ragged.js";
import { takesWideStrips } from "./reduce.js";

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

const lastRowOf = ({ rows }: Job): Range => rows[rows.length - 1];
const isInnermost = (job: Job): boolean => lastRowOf(job) === job.nest.axes.at(-1) && job.nest.reduced.length === 0;
const isOnlyLoop = ({ nest }: Job): boolean => nest.axes.length + nest.reduced.length === 1;
/** Whether it folds the rows of each matrix of a batch, as the derivative by an attention's keys does. */
const foldsEach = ({ nest, rows, partials }: Job): boolean =>
  !!partials && nest.folds.length > 0 && nest.axes.includes(rows[0]);

/** Whether it is a product whose tiles, or whose passes, run over the rows. A batch of products is none. */
export function isProduct(job: Job): boolean {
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

export function blockRowsFor(machine: Machine, jobs: readonly Job[], rowBytes: Expr): Expr {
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
export function fitted(jobs: readonly Job[], wanted: Expr): Expr {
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

export function chunksOf(draft: Draft, jobs: readonly Job[], work: Expr, rowBytes: Expr): Chunks {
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
