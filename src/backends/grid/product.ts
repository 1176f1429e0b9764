/**
 * A nest that is shaped like a matrix product, whatever its body and combiner. Each thread keeps a block of outputs in
 * registers. On a GPU, a workgroup takes a square tile of blocks, and slices of both operands pass through shared
 * memory. On a software adapter, each thread reads its operands from where they lie.
 */
import { type PlainCombiner, combiners, identityOf } from "../../ir/combiner.js";
import { bytesOf } from "../../ir/dtype.js";
import { type Expr, FALSE, ONE, type Variable, ZERO, indexVariable, int, load, variable } from "../../ir/expr.js";
import { add, allOf, and, ceildiv, less, lessEqual, minimum, mul, not, or, select, sub } from "../../ir/ops/index.js";
import { productOf } from "../../ir/polynomial.js";
import { costOf, dependsOn, rewriter, strideOf } from "../../ir/traverse.js";
import type { Builder } from "../builder.js";
import type { Draft } from "../draft.js";
import { type Nest, type Range, loadsIn, variesWith } from "../nest.js";
import { type Point, forEachPoint } from "../point.js";
import { productAxes } from "../product-axes.js";
import { type Gpu, SHARED_BYTES } from "./machine.js";
import { forEachThread } from "./map.js";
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
/** A software adapter's time goes on loads, which a larger block has fewer of for each sum. */
const SOFTWARE_BLOCK = 8;
/** The most work on a sum that is written out for every cell of the larger block. */
const SHORT_BODY = 8;

/** A part of the term that varies along one side of a block, and the variable that stands for it. */
interface Panel {
  readonly source: Expr;
  readonly side: 0 | 1;
  readonly stand: Variable;
}

interface Product {
  readonly nest: Nest;
  /** The rows and the columns. */
  readonly sides: readonly Range[];
  readonly batch: readonly Range[];
  readonly panels: readonly Panel[];
  /** With the panels' variables in it. */
  readonly term: Expr;
}

const range = (count: number): number[] => Array.from({ length: count }, (_, at) => at);

/** Adds stages for the nest, if it is a product, and gives the host expression for whether one of them does the work. */
export function emitProduct(draft: Draft, gpu: Gpu, nest: Nest): Expr {
  const depth = countOf(nest.reduced);
  const product = depth.onHost ? productIn(nest) : undefined;
  if (!product) return FALSE;
  const { sides, batch, panels } = product;
  const stepBytes = panels.reduce((sum, { source }) => sum + PITCH * Math.max(4, bytesOf(source.type)), 0);
  const slice = SLICE_DEPTHS.find((steps) => steps * stepBytes <= SHARED_BYTES);
  if (!slice) return FALSE;

  const tiles = productOf([countOf(batch), ...sides.map(({ end }) => ceildiv(end, TILE))]);
  const isWide = allOf(sides.map(({ end }) => lessEqual(LEAST_SIDE, end)));
  const isUsed = and(isWide, or(lessEqual(FEW_TILES, tiles), lessEqual(depth, LONG_REDUCTION)));
  const groups = select(and(isUsed, not(gpu.isSoftware)), tiles, 0);
  gridStage(draft, "tiles", groups, (self) => writeTile(self, product, slice), THREADS);
  emitLoneBlocks(draft, product, and(isUsed, gpu.isSoftware));
  return isUsed;
}

function productIn(nest: Nest): Product | undefined {
  const axes = productAxes(nest);
  if (!axes) return undefined;
  const sides = [axes.row, axes.column];
  const panels: Panel[] = [];
  const term = rewriter((part) => {
    const [byRow, byColumn] = sides.map(({ index }) => dependsOn(part, index));
    const isPanel = byRow !== byColumn && variesWith(part, nest.reduced) && part.type !== "index";
    if (!isPanel) return part.kind === "iterate" ? part : undefined;
    return panels[panels.push({ source: part, side: byRow ? 0 : 1, stand: variable("operand", part.type) }) - 1].stand;
  })(nest.folds[0].term);
  return { nest, sides, batch: nest.axes.filter((axis) => !sides.includes(axis)), panels, term };
}

/** What hangs over an edge repeats the last row or column, and is not stored. */
const inside = ({ end }: Range, index: Expr): Expr => minimum(index, sub(end, 1));

/** One thread's sums, for some evenly spaced rows by some columns. */
class Block {
  readonly #cells: number[][];
  readonly #sums: Variable[];
  readonly #combiner: PlainCombiner;

  constructor(
    private readonly code: Builder,
    private readonly product: Product,
    private readonly indices: readonly (readonly Expr[])[],
  ) {
    this.#combiner = product.nest.folds[0].combiner as PlainCombiner;
    this.#cells = indices[0].flatMap((_, row) => indices[1].map((_, column) => [row, column]));
    this.#sums = code.mutable(
      "sum",
      this.#cells.map(() => identityOf(this.#combiner, product.term.type)),
    );
  }

  /** One step of the reduction. `read` gives a panel's value for a row or column of the block. */
  step(point: Point, read: (panel: number, place: number) => Expr): void {
    const { code, indices } = this;
    const { sides, panels, term } = this.product;
    const operands = panels.map(({ side }, panel) =>
      code.letAll(
        side ? "b" : "a",
        indices[side].map((_, place) => read(panel, place)),
      ),
    );
    const variables = [...sides.map(({ index }) => index), ...panels.map(({ stand }) => stand)];
    this.#cells.forEach((cell, at) => {
      const values = [
        ...cell.map((place, side) => inside(sides[side], indices[side][place])),
        ...panels.map(({ side }, panel) => operands[panel][cell[side]]),
      ];
      const sum = [this.#sums[at]];
      code.assign(sum, combiners[this.#combiner].step(sum, point.with(variables, values).place(term), ZERO));
    });
  }

  /** A loop stores the first row and moves the others up, which is far less code than a store for each cell. */
  store(outer: Point): void {
    const { code } = this;
    const { nest, sides } = this.product;
    const [rows, columns] = this.indices;
    const variables = [...sides.map(({ index }) => index), ...nest.folds[0].state];
    code.for("place", ZERO, int(rows.length), 1, (place) => {
      const row = code.let("row", add(rows[0], mul(place, sub(rows[1], rows[0]))));
      columns.forEach((column, at) =>
        code.if(and(less(row, sides[0].end), less(column, sides[1].end)), () =>
          outer.with(variables, [row, column, this.#sums[at]]).store(code, nest.stores),
        ),
      );
      const later = this.#sums.slice(columns.length);
      later.forEach((sum, at) => code.assign([this.#sums[at]], [sum]));
    });
  }
}

function writeTile({ code, group, thread, share }: Thread, product: Product, slice: number): void {
  const { nest, sides, batch, panels, term } = product;
  const depth = countOf(nest.reduced);
  const [rest, tileColumn] = divide(code, ["rest", "tileColumn"], group, ceildiv(sides[1].end, TILE));
  const [item, tileRow] = divide(code, ["item", "tileRow"], rest, ceildiv(sides[0].end, TILE));
  const corner = [tileRow, tileColumn].map((tile, side) => code.let(side ? "left" : "top", mul(tile, TILE)));
  const outer = pointAt(code, batch, item);
  const seat = divide(code, ["threadRow", "threadColumn"], thread, SIDE);
  const inTile = seat.map((first) => range(BLOCK).map((place) => add(first, place * SIDE)));
  const slices = panels.map(({ source }) => share("slice", source.type, slice * PITCH));
  const block = new Block(
    code,
    product,
    inTile.map((places, side) => places.map((within) => add(corner[side], within))),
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
        const index = code.let("index", inside(sides[side], add(corner[side], within)));
        code.store(slices[at], add(mul(step, PITCH), within), point.at(sides[side].index, index).place(source));
      });
    });
    code.add({ kind: "barrier" });
    code.for("step", ZERO, minimum(sub(depth, first), slice), 1, (step) => {
      const point = variesWith(term, nest.reduced) ? pointAt(code, nest.reduced, add(first, step), outer) : outer;
      block.step(point, (at, place) => load(slices[at], add(mul(step, PITCH), inTile[panels[at].side][place])));
    });
    code.add({ kind: "barrier" });
  });
  block.store(outer);
}

/** A stage whose threads share nothing, and so never wait for each other. */
function emitLoneBlocks(draft: Draft, product: Product, isUsed: Expr): void {
  const { code } = draft;
  const { nest, sides, batch, panels, term } = product;
  const isShort = costOf([term, ...nest.stores.map(({ value }) => value)]) <= SHORT_BODY;
  const size = isShort ? SOFTWARE_BLOCK : BLOCK;
  const blocks = sides.map(({ end }) => ({ index: indexVariable("block"), start: ZERO, end: ceildiv(end, size) }));
  const write = (outer: Point): void => {
    const indices = blocks.map(({ index }) => range(size).map((place) => add(mul(outer.place(index), size), place)));
    const readAt = indices.map((all, side) =>
      code.letAll(
        side ? "column" : "row",
        all.map((index) => inside(sides[side], index)),
      ),
    );
    const block = new Block(code, product, indices);
    forEachPoint(code, outer, nest.reduced, (point) =>
      block.step(point, (at, place) => {
        const { source, side } = panels[at];
        return point.at(sides[side].index, readAt[side][place]).place(source);
      }),
    );
    block.store(outer);
  };
  forEachThread(draft, "blocks", [...batch, ...blocks], write, isUsed);
}
