/** Chooses a product's form and the sizes of its blocks. All are host expressions, so one kernel serves every size. */
import { bytesOf } from "../../../ir/dtype.js";
import { type Expr, FALSE, ONE, TRUE, int } from "../../../ir/expr.js";
import {
  CACHE_BYTES,
  add,
  and,
  clamp,
  equal,
  inWholeParts,
  less,
  lessEqual,
  maximum,
  minimum,
  mul,
  not,
  partsFor,
  partsIn,
  select,
} from "../../../ir/ops/index.js";
import { productOf } from "../../../ir/polynomial.js";
import { type Draft, called } from "../../draft.js";
import { type Nest, type Range, wholeLengthOf } from "../../nest.js";
import { lanesFor } from "../lanes.js";
import type { Machine } from "../machine.js";
import { BAND_ROWS, type Form } from "./block.js";
import { dotsOfFewColumns, dotsOfFewRows, dotsOfOneRow } from "./dots.js";
import { neededWhere } from "./needed.js";
import { type Shape, type Stride, type Tiled, isUnit, liesInPlace, stridesOf } from "./operands.js";
import { MAX_STREAMED_ROWS, streamed } from "./streamed.js";
import { type Term, termByLoads } from "./term.js";

/** The steps of one pass of the tiles. Wider elements get fewer, so that a pass touches as many bytes. */
const DEPTH = clamp(partsIn(CACHE_BYTES, 1024), 256, 1024);
/** The other forms pack nothing, so only the rounding of their sums limits them. */
const UNPACKED_DEPTH = 4096;
/** A panel stays in the second-level cache while all rows pass it. */
const PANEL_BYTES = partsIn(CACHE_BYTES, 2);
const MAX_PANEL_COLUMNS = 512;
/** The tiles add up so many columns of a band at a call: whole strips on any machine. */
export const PATCH_COLUMNS = 64;
/** From so many steps on, a patch takes longer than memory takes to answer. */
const LONG_PASS = 32;
/** The sums of the streamed form stay in the first-level cache. */
const STREAMED_BYTES = 16 << 10;
/** The most rows, and columns, whose sums wait between passes. */
const BLOCK_ROWS = 42 * BAND_ROWS;
const BLOCK_COLUMNS = 1024;
/** What it costs to add up the lanes of one dot product, in steps of the reduction. */
const FOLD_STEPS = 5;
/** The time of a step of each kind. A dot product loads more for it. */
const [DOT_COST, TILE_COST] = [4, 3];
/** Packing a panel takes as long as passing so many rows over it. */
const PACKING_ROWS = 24;
/** A form that reads its operands where they lie, with the condition under which it is taken. */
export interface Unpacked {
  readonly form: Form;
  readonly when: Expr;
  readonly term: Term;
  /** Which stride of the left and of the right operands the form relies on. */
  readonly fixed: readonly [left: Stride | undefined, right: Stride];
}

export interface Plan extends Shape {
  readonly draft: Draft;
  readonly machine: Machine;
  readonly outer: readonly Range[];
  readonly lanes: number;
  readonly stripWidth: number;
  /** If it is emitted for one block of rows after another: how many each has. */
  readonly rowsAtOnce: Expr | undefined;
  /** Whether a loop launches it with the same right operands in every turn. */
  readonly packsOnce: boolean;
  readonly packsLeft: boolean;
  /** For which outputs the sum is needed. */
  readonly needed: Expr;
  readonly unpacked: readonly Unpacked[];
  readonly takesTiles: Expr;
  /** The first reduced axis is cut into passes of this length, which have `passDepth` steps. */
  readonly passLength: Expr;
  readonly passDepth: Expr;
  readonly blockRows: Expr;
  readonly blockColumns: Expr;
  readonly panelColumns: Expr;
  readonly patchColumns: Expr;
  readonly prefetchesOutputs: Expr;
}

export function planProduct(draft: Draft, machine: Machine, nest: Nest, tiled: Tiled, rowsAtOnce?: Expr): Plan {
  const shape = { ...tiled, nest };
  const { row, column, parts } = tiled;
  const lanes = lanesFor(machine, [parts.body.type]);
  const stripWidth = lanes * machine.tile.vectors;
  const bytes = bytesOf(parts.body.type);
  const packsOnce = draft.isSameInEveryTurn(parts.right.map(({ source }) => source));
  const unpacked = unpackedForms(machine, shape, lanes, packsOnce).filter(({ when }) => when !== FALSE);
  const takesTiles = called(
    "takesTiles",
    unpacked.reduce((none, { when }) => and(none, not(when)), TRUE),
  );

  const [first, ...inner] = nest.reduced.map(wholeLengthOf);
  const depth = select(takesTiles, partsIn(DEPTH, Math.max(1, bytes / 4)), UNPACKED_DEPTH);
  const passes = partsFor(first, maximum(partsIn(depth, productOf(inner)), 1));
  const passLength = called(
    "passLength",
    maximum(inWholeParts(partsFor(first, passes), inner.length > 0 ? 1 : lanes), 1),
  );
  const passDepth = productOf([passLength, ...inner]);

  const needed = neededWhere(nest);
  const fitting = partsIn(PANEL_BYTES, mul(passDepth, bytes));
  const isStreamed = unpacked.find(({ form }) => form === streamed)?.when ?? FALSE;
  const widest = select(
    isStreamed,
    partsIn(int(STREAMED_BYTES / bytes), wholeLengthOf(row)),
    minimum(fitting, MAX_PANEL_COLUMNS),
  );
  const patches = minimum(partsIn(widest, PATCH_COLUMNS), partsFor(wholeLengthOf(column), PATCH_COLUMNS));
  const panelColumns = called("panelColumns", mul(maximum(patches, 1), PATCH_COLUMNS));
  const packsLeft = parts.left.some(({ source }) => !liesInPlace(shape, source));
  return {
    ...{ ...shape, draft, machine, lanes, stripWidth, rowsAtOnce, packsOnce, packsLeft, needed, unpacked, takesTiles },
    ...{ passLength, passDepth, panelColumns },
    patchColumns: select(takesTiles, PATCH_COLUMNS, panelColumns),
    prefetchesOutputs: lanes > 1 ? and(takesTiles, lessEqual(LONG_PASS, passDepth)) : FALSE,
    outer: nest.axes.filter((range) => range !== row && range !== column),
    blockRows: clamp(
      inWholeParts(minimum(rowsAtOnce ?? wholeLengthOf(row), wholeLengthOf(row)), BAND_ROWS),
      BAND_ROWS,
      BLOCK_ROWS,
    ),
    blockColumns: packsLeft
      ? mul(partsFor(clamp(wholeLengthOf(column), 1, BLOCK_COLUMNS), panelColumns), panelColumns)
      : panelColumns,
  };
}

function unpackedForms(machine: Machine, shape: Shape, lanes: number, packsOnce: boolean): Unpacked[] {
  const term = shape.parts.cells.length === 0 && termByLoads(shape.nest, shape);
  if (!term) return [];
  const left = term.left.map(({ source }) => stridesOf(shape, source, shape.row));
  const right = term.right.map(({ source }) => stridesOf(shape, source, shape.column));
  if ([...left, ...right].includes(undefined)) return [];
  const [height, width] = [shape.row, shape.column].map(wholeLengthOf);
  if (right.every((strides) => strides?.across === ONE))
    return [{ form: streamed, when: lessEqual(height, MAX_STREAMED_ROWS), term, fixed: [undefined, "across"] }];
  if (lanes === 1 || ![...left, ...right].every((strides) => isUnit(strides?.along))) return [];

  const depth = productOf(shape.nest.reduced.map(wholeLengthOf));
  const isOneRow = equal(height, 1);
  const byDots = [
    select(isOneRow, 1, inWholeParts(height, machine.dots.rows)),
    inWholeParts(width, machine.dots.columns),
    add(partsFor(depth, lanes), FOLD_STEPS),
  ];
  const passing = packsOnce ? inWholeParts(height, 2) : add(height, PACKING_ROWS);
  const suits = less(
    productOf([int(DOT_COST), ...byDots]),
    productOf([int(TILE_COST), passing, partsFor(width, lanes), depth]),
  );
  const conditions = new Map([
    [dotsOfOneRow, isOneRow],
    [dotsOfFewRows, and(not(isOneRow), less(height, width))],
    [dotsOfFewColumns, and(not(isOneRow), lessEqual(width, height))],
  ]);
  return [...conditions].map(([form, when]) => ({ form, when: and(suits, when), term, fixed: ["along", "along"] }));
}
