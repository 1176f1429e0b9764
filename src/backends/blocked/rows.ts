/**
 * The one form of every kernel: tasks take chunks of the rows, each walks its chunk in cache-sized blocks, and later
 * stages add up what was folded over the rows.
 */
import { type Expr, ONE, TRUE, type Variable, ZERO } from "../../ir/expr.js";
import { add, and, less, maximum, minimum, mul, partsFor, partsIn, rem, sub } from "../../ir/ops/index.js";
import { sumOf } from "../../ir/polynomial.js";
import type { Draft } from "../draft.js";
import { type Nest, restrict } from "../nest.js";
import { INNER_MULTIPLE, type Job, blockRowsFor, chunksOf, fitted, isProduct } from "./chunks.js";
import { forEachRun } from "./flat-rows.js";
import { splitInterior } from "./interior.js";
import type { Machine } from "./machine.js";
import { emitMap } from "./map.js";
import { bytesPerRow, cut, partOf, threadsFor, workOf } from "./partition.js";
import { emitProduct } from "./product/index.js";
import { asTiled } from "./product/operands.js";
import { emitLoneProduct } from "./product/tasks.js";
import { emitReduction } from "./reduce.js";
import { withLongRows } from "./short-rows.js";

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
