/**
 * The one form of every kernel: tasks take chunks of the rows, each walks its chunk in cache-sized blocks, and later
 * stages add up what was folded over the rows.
 */
import { type Expr, ONE, TRUE, type Variable, ZERO } from "../../ir/expr.js";
import {
  CACHE_BYTES,
  add,
  ceildiv,
  floordiv,
  less,
  maximum,
  minimum,
  mul,
  remainder,
  select,
  sub,
} from "../../ir/ops/index.js";
import { sumOf } from "../../ir/polynomial.js";
import type { Draft } from "../draft.js";
import { type Nest, type Range, coalesce, restrict } from "../nest.js";
import { productAxes } from "../product-axes.js";
import { splitInterior } from "./interior.js";
import type { Machine } from "./machine.js";
import { BAND_ROWS, emitMap, transposedAxis } from "./map.js";
import type { Partials } from "./partials.js";
import { bytesPerRow, chunksFor, cut, partOf, threadsFor, workOf } from "./partition.js";
import { DEPTH, emitProduct } from "./product.js";
import { chunkByEntries } from "./ragged.js";
import { emitReduction, takesWideStrips } from "./reduce.js";
import { withLongRows } from "./short-rows.js";

/** Where an innermost loop is cut, the pieces are whole vectors, tiles and cache lines. */
export const INNER_MULTIPLE = 64;
/** How much data a row block may touch. */
const BLOCK_BYTES = floordiv(CACHE_BYTES, 4);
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

/** One node's part in a kernel. */
export interface Job {
  readonly nest: Nest;
  readonly row: Range;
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

export function emitNest(draft: Draft, machine: Machine, given: Nest, whole: Nest = given): void {
  const nest = withLongRows(given);
  const product = productAxes(nest);
  if (product) emitProduct(draft, machine, nest, product, coalesce(whole));
  else emitUntiled(draft, machine, nest);
}

/** The loops of a nest, without the tiles and panels that a product could have. */
export function emitUntiled(draft: Draft, machine: Machine, nest: Nest): void {
  if (nest.folds.length > 0) splitInterior(draft.code, nest, (piece) => emitReduction(draft, machine, piece));
  else emitMap(draft, machine, nest);
}

/** A stage for a nest whose outputs are independent. */
export function emitByOutputs(draft: Draft, machine: Machine, given: Nest): void {
  const nest = withLongRows(given);
  if (nest.axes.length === 0) return draft.stage("all", ONE, () => emitNest(draft, machine, nest));
  emitByRows(draft, machine, [{ nest, row: nest.axes[0], column: nest.axes.slice(1).at(-1) }]);
}

const isInnermost = ({ axes, reduced }: Nest, range: Range): boolean => range === axes.at(-1) && reduced.length === 0;
const isOnlyLoop = ({ nest }: Job): boolean => nest.axes.length + nest.reduced.length === 1;
/** Whether it is a product whose tiles, or whose passes, run over the rows. A batch of products is none. */
function isProduct({ nest, row }: Job): boolean {
  const flat = coalesce(nest);
  const product = productAxes(flat);
  return (
    product !== undefined && (product.row.index === row.index || !flat.axes.some(({ index }) => index === row.index))
  );
}

function rowMultiple(jobs: readonly Job[]): number {
  if (jobs.every(isOnlyLoop)) return INNER_MULTIPLE;
  if (jobs.some(({ nest, row }) => nest.folds.length === 0 && !isInnermost(nest, row) && transposedAxis(nest)))
    return BAND_ROWS;
  return jobs.some(isProduct) ? 8 : 1;
}

function blockRowsFor(machine: Machine, jobs: readonly Job[], rowBytes: Expr): Expr {
  const fitting = floordiv(BLOCK_BYTES, rowBytes);
  const inMultiples = (multiple: Expr | number): Expr => mul(maximum(floordiv(fitting, multiple), 1), multiple);
  if (jobs.some(isProduct)) return inMultiples(jobs.length === 1 ? DEPTH : PRODUCT_BLOCK_ROWS);
  const rows = inMultiples(Math.max(rowMultiple(jobs), jobs.length === 1 ? FOLD_BLOCK_ROWS : 1));
  if (jobs.every(isOnlyLoop)) return rows;
  const usual = minimum(rows, MAX_BLOCK_ROWS);
  if (jobs.length > 1 || jobs[0].nest.folds.length === 0) return usual;
  const stripRows = takesWideStrips(machine, jobs[0].nest) ? WIDE_STRIP_ROWS : FOLD_BLOCK_ROWS;
  return select(less(STRIP_BYTES, rowBytes), stripRows, usual);
}

export function emitByRows(draft: Draft, machine: Machine, jobs: readonly Job[], locals?: Locals): void {
  const { code } = draft;
  const [{ row, column }] = jobs;
  const work = sumOf(jobs.map(({ nest }) => workOf(nest)));
  const rowBytes = bytesPerRow(jobs.map((job) => ({ nest: job.nest, row: job.row.index })));
  const partialBytes = jobs.flatMap(({ partials }) => partials?.bytes ?? []);
  const wanted =
    partialBytes.length > 0
      ? chunksFor(work, mul(row.end, rowBytes), sumOf(partialBytes), column ? 1 : 2)
      : threadsFor(work);
  const chunks = cut(row.end, wanted, rowMultiple(jobs));
  const columnMultiple = column === jobs[0].nest.axes.at(-1) ? INNER_MULTIPLE : 8;
  const strips = column && cut(column.end, ceildiv(threadsFor(work), maximum(chunks.count, 1)), columnMultiple);
  const partials = jobs.map((job) => job.partials?.create(chunks.count));
  const blockRows =
    jobs.length > 1 || partials[0] ? minimum(blockRowsFor(machine, jobs, rowBytes), chunks.size) : undefined;
  if (blockRows) locals?.reserve(blockRows);

  draft.stage("rows", mul(chunks.count, strips?.count ?? 1), (task) => {
    const chunk = strips ? code.let("chunk", floordiv(task, strips.count)) : task;
    const [start, end] = chunkByEntries(code, jobs, chunk, chunks.count) ?? partOf(draft, chunks, chunk, "chunk");
    const columns = strips && partOf(draft, strips, remainder(task, strips.count), "strip");
    const emitBlock = (top: Expr, bottom: Expr, isFirst: Expr): void =>
      jobs.forEach((job, at) => {
        const inRows = restrict(partials[at]?.accumulate(chunk, isFirst) ?? job.nest, job.row.index, top, bottom);
        const nest = column && columns ? restrict(inRows, column.index, ...columns) : inRows;
        if (job.emit) job.emit(nest);
        else emitNest(draft, machine, nest, job.nest);
      });

    for (const nest of partials.flatMap((partial) => partial?.start(chunk) ?? [])) emitNest(draft, machine, nest);
    if (!blockRows) return emitBlock(start, end, TRUE);
    code.for("block", ZERO, ceildiv(maximum(sub(end, start), 0), blockRows), 1, (block) => {
      const first = add(start, mul(block, blockRows));
      if (locals) code.add({ kind: "declare", variables: [locals.top], values: [first], mutable: false });
      const top = locals?.top ?? code.let("top", first);
      emitBlock(top, code.let("bottom", minimum(add(top, blockRows), end)), code.let("isFirst", less(block, 1)));
    });
  });
  for (const partial of partials) if (partial) emitByOutputs(draft, machine, partial.finish);
}
