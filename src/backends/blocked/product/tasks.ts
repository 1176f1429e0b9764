/** Shares out a product of two matrices that has a kernel to itself. A task packs its own panels, and uses them at once. */
import { type Expr, FALSE, ONE } from "../../../ir/expr.js";
import {
  add,
  clamp,
  lessEqual,
  maximum,
  minimum,
  mul,
  or,
  partsFor,
  partsIn,
  rem,
  select,
} from "../../../ir/ops/index.js";
import type { Draft } from "../../draft.js";
import { type Nest, type Range, restrict } from "../../nest.js";
import { lanesFor } from "../lanes.js";
import type { Machine } from "../machine.js";
import { threadsFor, workOf } from "../partition.js";
import { emitProduct } from "./index.js";
import { type Tiled, asTiled, liesInPlace } from "./operands.js";
import { PATCH_COLUMNS } from "./plan.js";

/** From so many rows for each thread on, it costs little that all threads pack the same panels. */
const MANY_ROWS = 256;
/** A thread's share is cut into pieces that others can take over. Each has at least this much work. */
const PIECE_WORK = 2 ** 24;
const MAX_PIECES = 16;

export function emitLoneProduct(draft: Draft, machine: Machine, nest: Nest, tiled: Tiled): void {
  const { code } = draft;
  const { row, column } = tiled;
  const stripWidth = lanesFor(machine, [tiled.parts.body.type]) * machine.tile.vectors;
  const packsLeft = tiled.parts.left.some(({ source }) => !liesInPlace({ ...tiled, nest }, source));
  const work = workOf(nest);
  const threads = threadsFor(work);
  const [tiles, strips] = [partsFor(row.end, machine.tile.rows), partsFor(column.end, stripWidth)];
  const within = (wanted: Expr, most: Expr): Expr => maximum(minimum(wanted, most), 1);

  const cutsRows = or(lessEqual(column.end, row.end), packsLeft ? FALSE : lessEqual(mul(threads, MANY_ROWS), row.end));
  const columnShares = select(
    cutsRows,
    partsFor(threads, within(threads, partsFor(row.end, 48))),
    within(threads, strips),
  );
  const rowShares = within(partsFor(threads, columnShares), tiles);
  const pieces = clamp(partsIn(work, mul(threads, PIECE_WORK)), 1, select(lessEqual(threads, 1), 1, MAX_PIECES));
  // A packed left operand serves all the columns of its task, so those stay together.
  const columnPieces = packsLeft ? ONE : within(pieces, partsFor(column.end, mul(columnShares, PATCH_COLUMNS)));
  const rowPieces = within(partsIn(pieces, columnPieces), partsIn(row.end, mul(rowShares, 2 * MANY_ROWS)));
  const down = minimum(mul(rowShares, rowPieces), tiles);
  const across = minimum(mul(columnShares, columnPieces), strips);

  draft.stage("product", mul(down, across), (task) => {
    const partOf = (range: Range, part: Expr, parts: Expr, units: Expr, unit: number): [Expr, Expr] => {
      const edge = (at: Expr): Expr => minimum(mul(partsIn(mul(at, units), parts), unit), range.end);
      return [code.let("start", edge(part)), code.let("end", edge(add(part, 1)))];
    };
    const rows = partOf(row, code.let("down", partsIn(task, across)), down, tiles, machine.tile.rows);
    const columns = partOf(column, code.let("across", rem(task, across)), across, strips, stripWidth);
    const part = restrict(restrict(nest, row.index, ...rows), column.index, ...columns);
    emitProduct(draft, machine, part, asTiled(part) as Tiled);
  });
}
