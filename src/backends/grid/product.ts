/**
 * A nest that is shaped like a matrix product, whatever its body and combiner. A workgroup takes a square tile of
 * outputs. Slices of both operands pass through shared memory, and each thread keeps a block of the tile in registers.
 */
import { type PlainCombiner, combiners, identityOf } from "../../ir/combiner.js";
import { bytesOf } from "../../ir/dtype.js";
import { type Expr, FALSE, ONE, type Variable, ZERO, int, load, variable } from "../../ir/expr.js";
import { add, allOf, and, ceildiv, less, lessEqual, minimum, mul, or, select, sub } from "../../ir/ops/index.js";
import { productOf } from "../../ir/polynomial.js";
import { dependsOn, rewriter, strideOf } from "../../ir/traverse.js";
import type { Point } from "../blocked/lanes.js";
import { productAxes } from "../blocked/product.js";
import type { Draft } from "../draft.js";
import { type Nest, type Range, loadsIn, variesWith } from "../nest.js";
import { SHARED_BYTES } from "./machine.js";
import { type Thread, countOf, divide, gridStage, pointAt } from "./workgroup.js";

const TILE = 64;
/** A thread's block is so many rows by as many columns, spaced evenly over the tile. */
const BLOCK = 4;
const SIDE = TILE / BLOCK;
const THREADS = SIDE * SIDE;
/** Steps of the reduction in a slice: the first that shared memory has room for. */
const SLICE_DEPTHS = [16, 8, 4];
/** One element more than a tile, so that a slice is written to distinct banks whichever way it is loaded. */
const PITCH = TILE + 1;
/** Narrower products would leave most of a tile idle. */
const LEAST_SIDE = 16;
/** With few tiles, a long reduction is better cut among workgroups. */
const [FEW_TILES, LONG_REDUCTION] = [8, 4096];

/** A part of the term that varies along one side of the tile, and the variable that stands for it. */
interface Panel {
  readonly source: Expr;
  readonly side: 0 | 1;
  readonly stand: Variable;
}

const range = (count: number): number[] => Array.from({ length: count }, (_, at) => at);

/** Adds a stage for the nest, if it is a product, and gives the host expression for whether that stage does the work. */
export function emitProduct(draft: Draft, nest: Nest): Expr {
  const axes = productAxes(nest);
  const depth = countOf(nest.reduced);
  if (!axes || !depth.onHost) return FALSE;
  const sides = [axes.row, axes.column];
  const panels: Panel[] = [];
  const term = rewriter((part) => {
    const [byRow, byColumn] = sides.map(({ index }) => dependsOn(part, index));
    const isPanel = byRow !== byColumn && variesWith(part, nest.reduced) && part.type !== "index";
    if (!isPanel) return part.kind === "iterate" ? part : undefined;
    return panels[panels.push({ source: part, side: byRow ? 0 : 1, stand: variable("operand", part.type) }) - 1].stand;
  })(nest.folds[0].term);
  const stepBytes = panels.reduce((sum, { source }) => sum + PITCH * Math.max(4, bytesOf(source.type)), 0);
  const slice = SLICE_DEPTHS.find((steps) => steps * stepBytes <= SHARED_BYTES);
  if (!slice) return FALSE;

  const batch = nest.axes.filter((axis) => !sides.includes(axis));
  const [down, across] = sides.map(({ end }) => ceildiv(end, TILE));
  const tiles = productOf([countOf(batch), down, across]);
  const isWide = allOf(sides.map(({ end }) => lessEqual(LEAST_SIDE, end)));
  const isUsed = and(isWide, or(lessEqual(FEW_TILES, tiles), lessEqual(depth, LONG_REDUCTION)));
  gridStage(
    draft,
    "tiles",
    select(isUsed, tiles, 0),
    (self) => {
      const [rest, tileColumn] = divide(self.code, ["rest", "tileColumn"], self.group, across);
      const [item, tileRow] = divide(self.code, ["item", "tileRow"], rest, down);
      const corner = [tileRow, tileColumn].map((tile, side) => self.code.let(side ? "left" : "top", mul(tile, TILE)));
      writeTile(self, { nest, sides, panels, term, slice, corner, outer: pointAt(self.code, batch, item) });
    },
    THREADS,
  );
  return isUsed;
}

interface Tile {
  readonly nest: Nest;
  readonly sides: readonly Range[];
  readonly panels: readonly Panel[];
  readonly term: Expr;
  readonly slice: number;
  readonly corner: readonly Expr[];
  readonly outer: Point;
}

/** A tile that hangs over an edge repeats the last row or column, and does not store it. */
function writeTile(self: Thread, tile: Tile): void {
  const { code, thread, share } = self;
  const { nest, sides, panels, term, slice, corner, outer } = tile;
  const combiner = nest.folds[0].combiner as PlainCombiner;
  const depth = countOf(nest.reduced);
  const seat = divide(code, ["threadRow", "threadColumn"], thread, SIDE);
  const inTile = (side: number, at: number): Expr => add(seat[side], at * SIDE);
  const indexAt = (side: number, within: Expr): Expr => minimum(add(corner[side], within), sub(sides[side].end, 1));
  const cells = range(BLOCK).flatMap((row) => range(BLOCK).map((column) => [row, column]));
  const pointOf = (from: Point, cell: readonly number[]): Point =>
    from.with(
      sides.map(({ index }) => index),
      cell.map((at, side) => indexAt(side, inTile(side, at))),
    );
  const slices = panels.map(({ source }) => share("slice", source.type, slice * PITCH));
  const sums = code.mutable(
    "sum",
    cells.map(() => identityOf(combiner, term.type)),
  );

  code.for("first", ZERO, depth, slice, (first) => {
    panels.forEach(({ source, side }, at) => {
      // Neighbouring threads load neighbouring elements.
      const runsAlongSide = loadsIn([source]).some(({ args }) => strideOf(args[0], sides[side].index) === ONE);
      code.for("element", thread, int(slice * TILE), THREADS, (element) => {
        const [step, within] = runsAlongSide
          ? divide(code, ["step", "within"], element, TILE)
          : divide(code, ["within", "step"], element, slice).reverse();
        const point = pointAt(code, nest.reduced, code.let("depth", minimum(add(first, step), sub(depth, 1))), outer);
        code.store(
          slices[at],
          add(mul(step, PITCH), within),
          point.at(sides[side].index, code.let("index", indexAt(side, within))).place(source),
        );
      });
    });
    code.add({ kind: "barrier" });
    code.for("step", ZERO, minimum(sub(depth, first), slice), 1, (step) => {
      const point = variesWith(term, nest.reduced) ? pointAt(code, nest.reduced, add(first, step), outer) : outer;
      const operands = panels.map(({ side }, at) =>
        code.letAll(
          side ? "b" : "a",
          range(BLOCK).map((place) => load(slices[at], add(mul(step, PITCH), inTile(side, place)))),
        ),
      );
      const terms = cells.map((cell) =>
        pointOf(point, cell)
          .with(
            panels.map(({ stand }) => stand),
            panels.map(({ side }, at) => operands[at][cell[side]]),
          )
          .place(term),
      );
      code.assign(
        sums,
        sums.map((sum, at) => combiners[combiner].step([sum], terms[at], ZERO)[0]),
      );
    });
    code.add({ kind: "barrier" });
  });

  cells.forEach((cell, at) => {
    const indices = cell.map((place, side) => add(corner[side], inTile(side, place)));
    const point = outer.with([...sides.map(({ index }) => index), ...nest.folds[0].state], [...indices, sums[at]]);
    code.if(allOf(indices.map((index, side) => less(index, sides[side].end))), () => point.store(code, nest.stores));
  });
}
