/**
 * The loops of a nest that is shaped like a matrix product, whatever its body and combiner.
 * What varies by column is packed into panels one vector wide. A tile of outputs stays in registers while a panel
 * streams past it from the second-level cache, and what varies by row is broadcast from where it lies.
 */
import { type PlainCombiner, combine, combiners, identityOf } from "../../ir/combiner.js";
import { type ScalarType, bytesOf } from "../../ir/dtype.js";
import { type Expr, FALSE, ONE, TRUE, type Variable, ZERO, constantOf, int, lane, load } from "../../ir/expr.js";
import { type Memory, newMemory } from "../../ir/kernel.js";
import {
  CACHE_BYTES,
  add,
  and,
  ceildiv,
  clamp,
  equal,
  floordiv,
  less,
  lessEqual,
  maximum,
  minimum,
  mul,
  not,
  or,
  remainder,
  sub,
} from "../../ir/ops/index.js";
import { productOf } from "../../ir/polynomial.js";
import { costOf, dependsOn, strideOf } from "../../ir/traverse.js";
import { CACHE_LINE, type Draft } from "../draft.js";
import { type Nest, type Range, lengthOf, loadsIn } from "../nest.js";
import { Point, forEachPoint } from "../point.js";
import type { Product } from "../product-axes.js";
import { type Cell, emitDots, suitsDots } from "./dots.js";
import { forEachInRuns, forEachMasked, lanesFor, tailMask } from "./lanes.js";
import type { Machine } from "./machine.js";
import { type Packing, Panels } from "./panels.js";
import { type Tile, tileFor } from "./tile.js";

/** Steps of the reduction in one pass over a strip: its panels then fit the second-level cache. */
export const DEPTH = clamp(floordiv(CACHE_BYTES, 1024), 256, 1024);
/** Wider elements get fewer steps, so that a pass touches as many bytes. */
const depthFor = (type: ScalarType): Expr => floordiv(DEPTH, Math.max(1, bytesOf(type) / 4));
/** The rows whose sums wait in scratch memory between passes. */
const STRIP_ROWS = 96;

/** The most work on a sum that is written out for every register of a tile. */
const SHORT_EPILOGUE = 6;

/** The most work on a term beside which the loop's own instructions count. */
const BARE_TERM = 2;

/** From so many steps on, a tile takes longer than memory takes to answer. */
const LONG_PASS = 64;

/** `whole` is the nest before it was restricted to a task's block. */
export function emitProduct(draft: Draft, machine: Machine, nest: Nest, product: Product, whole: Nest): void {
  new ProductWriter(draft, machine, nest, product, whole).write();
}

class ProductWriter {
  readonly #lanes: number;
  readonly #tile: Tile;
  readonly #stripWidth: number;
  readonly #stripRows: number;
  readonly #combiner: PlainCombiner;
  readonly #type: ScalarType;
  readonly #panels: Panels;
  readonly #sums: Memory;
  readonly #hasShortEpilogue: boolean;

  constructor(
    private readonly draft: Draft,
    private readonly machine: Machine,
    private readonly nest: Nest,
    private readonly axes: Product,
    private readonly whole: Nest,
  ) {
    const [{ combiner, term }] = nest.folds;
    this.#combiner = combiner as PlainCombiner;
    this.#lanes = lanesFor(machine, [term.type]);
    const width = whole.axes.find(({ index }) => index === axes.column.index)?.end;
    this.#tile = tileFor(machine, constantOf(lengthOf(axes.row)), width && constantOf(ceildiv(width, this.#lanes)));
    this.#stripWidth = this.#lanes * this.#tile.vectors;
    this.#stripRows = STRIP_ROWS - (STRIP_ROWS % this.#tile.rows);
    const room = (this.#stripRows + machine.narrowRows) * this.#stripWidth;
    this.#sums = draft.scratch(newMemory("sums", term.type), int(room));
    const values = nest.stores.map(({ value }) => value);
    const accumulates = loadsIn(values).some(({ memory }) => nest.stores.some((store) => store.memory === memory));
    this.#hasShortEpilogue = machine.vectorBytes > 0 && !accumulates && costOf(values) <= SHORT_EPILOGUE;
    this.#type = term.type;
    this.#panels = new Panels(draft, nest, axes, this.#lanes, this.#stripWidth);
  }

  write(): void {
    const { code } = this.draft;
    const { row, column } = this.axes;
    const takesDots = suitsDots(this.machine, this.whole, this.axes, this.#lanes, this.#panels.areSameInEveryTurn);
    const packedAhead = this.#panels.packAhead(this.whole, not(takesDots));
    const others = this.nest.axes.filter((range) => range !== row && range !== column);
    forEachPoint(code, new Point(), others, (outer) =>
      code.for("stripTop", row.start, row.end, this.#stripRows, (top) => {
        const rows = { ...row, start: top, end: code.let("stripBottom", minimum(add(top, this.#stripRows), row.end)) };
        code.for("stripLeft", column.start, column.end, this.#stripWidth, (left) => {
          const columns = {
            ...column,
            start: left,
            end: code.let("stripRight", minimum(add(left, this.#stripWidth), column.end)),
          };
          const byDots = (): void =>
            this.#forEachPass(mul(DEPTH, this.#lanes), ({ reduced: [along], isFirst }) =>
              emitDots(code, this.machine, this.nest.folds[0], { outer, rows, columns, along }, (cells) =>
                this.#keepDots(rows, columns, isFirst, cells),
              ),
            );
          const byPanels = (): void =>
            this.#forEachPass(depthFor(this.#type), (pass) => {
              const packing = packedAhead ?? this.#panels.packStrip(outer, columns, pass.reduced, pass.depth);
              this.#sumStrip({ ...pass, outer, rows, columns, packing });
            });
          code.if(takesDots, byDots, byPanels);
          code.if(or(takesDots, not(this.#storesAtOnce(columns))), () => this.#finishStrip(outer, rows, columns));
        });
      }),
    );
  }

  /** Whether the tiles of a strip's last pass store the results themselves. */
  #storesAtOnce(columns: Range): Expr {
    if (!this.#hasShortEpilogue) return FALSE;
    return this.machine.hasCheapMasks ? TRUE : equal(remainder(lengthOf(columns), this.#lanes), 0);
  }

  /** Cuts the first reduced axis. There is always one pass, so that an empty fold gives the identity. */
  #forEachPass(depth: Expr, body: (pass: Pass) => void): void {
    const { code } = this.draft;
    const [first, ...rest] = this.nest.reduced;
    const inner = productOf(rest.map(lengthOf));
    const steps = maximum(floordiv(depth, maximum(inner, 1)), 1);
    code.for("pass", ZERO, maximum(ceildiv(lengthOf(first), steps), 1), 1, (pass) => {
      const start = code.let("passStart", add(first.start, mul(pass, steps)));
      const end = code.let("passEnd", minimum(add(start, steps), first.end));
      const [isFirst, isLast] = [less(pass, 1), lessEqual(first.end, end)];
      body({ reduced: [{ ...first, start, end }, ...rest], depth: mul(steps, inner), isFirst, isLast });
    });
  }

  #sumOffset(rows: Range, columns: Range, row: Expr, first: Expr, lanes = this.#lanes): Expr {
    return add(add(mul(sub(row, rows.start), this.#stripWidth), sub(first, columns.start)), lane(lanes));
  }

  #sumStrip(pass: StripPass): void {
    const { code } = this.draft;
    const [tile, { narrowRows }] = [this.#tile, this.machine];
    const { rows, columns } = pass;
    const down = (left: Expr, height: number, vectors: number): void =>
      code.for("top", rows.start, rows.end, height, (top) => this.#sumTile(pass, top, left, height, vectors));
    code.if(
      tile.coversWidth ? TRUE : less(this.#stripWidth - this.#lanes, lengthOf(columns)),
      () => down(columns.start, tile.rows, tile.vectors),
      () => code.for("left", columns.start, columns.end, this.#lanes, (left) => down(left, narrowRows, 1)),
    );
  }

  /** A tile that hangs over the last row repeats that row. */
  #sumTile(pass: StripPass, top: Expr, left: Expr, height: number, vectors: number): void {
    const { code } = this.draft;
    const { outer, rows, columns, reduced, isFirst, isLast, packing } = pass;
    const lanes = this.#lanes;
    const isWhole = height === this.#tile.rows && this.#tile.coversHeight;
    const lefts = Array.from({ length: vectors }, (_, at) => add(left, at * lanes));
    const cells = Array.from({ length: height }, (_, down) => {
      const row = code.let("row", down === 0 || isWhole ? add(top, down) : minimum(add(top, down), sub(rows.end, 1)));
      return lefts.map((first, across) => {
        const mask = this.machine.hasCheapMasks ? tailMask(first, columns.end, lanes) : TRUE;
        const at = (lanesUsed: Expr): Point =>
          outer.at(rows.index, row).at(columns.index, add(first, lane(lanes)), lanesUsed);
        const offset = this.#sumOffset(rows, columns, add(top, down), first);
        return { across, point: at(tailMask(first, columns.end, lanes)), stored: at(mask), offset };
      });
    }).flat();
    const sums = code.mutable(
      "sum",
      cells.map(() => identityOf(this.#combiner, this.#type)),
      lanes,
    );
    this.#prefetchOutputs(pass, top, left, height, vectors);
    const [tile, tiles] = [floordiv(sub(top, rows.start), height), ceildiv(lengthOf(rows), height)];
    const prefetch = vectors > 1 && lanes > 1 ? this.#panels.prefetcher(packing, columns, tile, tiles) : undefined;
    const advance = (step: Point): void => {
      const bound = [...reduced.map(({ index }) => index), ...this.#panels.stands];
      const values = lefts.map((first) => [
        ...reduced.map(({ index }) => step.place(index)),
        ...this.#panels.valuesAt(packing, step, first),
      ]);
      const terms = cells.map(({ point, across }) => point.with(bound, values[across]).place(this.#panels.term));
      code.assign(
        sums,
        sums.map((sum, at) => combiners[this.#combiner].step([sum], terms[at], ZERO)[0]),
      );
    };
    forEachInRuns(code, outer, reduced, vectors > 1 ? this.#stepsInRun() : 1, (steps) => {
      prefetch?.(steps[0]);
      steps.forEach(advance);
    });
    const { folds, stores } = this.nest;
    const offsets = cells.map(({ offset }) => offset);
    this.#addEarlier(isFirst, offsets, sums);
    code.if(
      and(isLast, this.#storesAtOnce(columns)),
      () => cells.forEach(({ stored }, at) => stored.with(folds[0].state, [sums[at]]).store(code, stores)),
      () => offsets.forEach((offset, at) => code.store(this.#sums, offset, sums[at])),
    );
  }

  /** Steps share their addresses only if the rows are contiguous along them. */
  #stepsInRun(): number {
    const { index } = this.nest.reduced[this.nest.reduced.length - 1];
    const strides = loadsIn([this.#panels.term]).map(({ args }) => strideOf(args[0], index));
    const isBare = strides.every((stride) => stride === ONE) && costOf([this.#panels.term]) <= BARE_TERM;
    return isBare ? this.machine.tile.steps : 1;
  }

  /** What the epilogue will touch arrives while the tile adds up. */
  #prefetchOutputs(pass: StripPass, top: Expr, left: Expr, height: number, vectors: number): void {
    const { code } = this.draft;
    const { outer, rows, columns, reduced, isLast } = pass;
    if (this.#lanes === 1) return;
    const loads = loadsIn(this.nest.stores.map(({ value }) => value));
    const accesses = [...this.nest.stores, ...loads.map(({ memory, args }) => ({ memory, offset: args[0] }))].filter(
      ({ offset }) =>
        dependsOn(offset, rows.index) && strideOf(offset, columns.index) === ONE && loadsIn([offset]).length === 0,
    );
    code.if(and(isLast, lessEqual(LONG_PASS, productOf(reduced.map(lengthOf)))), () =>
      code.for("row", top, add(top, height), 1, (row) => {
        for (const { memory, offset } of accesses) {
          for (let across = 0; across < vectors * this.#lanes; across += CACHE_LINE / bytesOf(memory.type)) {
            const point = outer.at(rows.index, row).at(columns.index, add(left, across));
            code.add({ kind: "prefetch", memory, offset: point.place(offset) });
          }
        }
      }),
    );
  }

  #addEarlier(isFirst: Expr, offsets: readonly Expr[], sums: readonly Variable[]): void {
    const combined = sums.map((sum, at) => combine(this.#combiner, load(this.#sums, offsets[at]), sum));
    this.draft.code.if(not(isFirst), () => this.draft.code.assign(sums, combined));
  }

  #keepDots(rows: Range, columns: Range, isFirst: Expr, cells: readonly Cell[]): void {
    const { code } = this.draft;
    const offsets = cells.map((cell) => this.#sumOffset(rows, columns, cell.row, cell.column, 1));
    const sums = code.mutable(
      "sum",
      cells.map(({ total }) => total),
    );
    this.#addEarlier(isFirst, offsets, sums);
    offsets.forEach((offset, at) => code.store(this.#sums, offset, sums[at]));
  }

  #finishStrip(outer: Point, rows: Range, columns: Range): void {
    const { code } = this.draft;
    forEachPoint(code, outer, [rows], (inRow) =>
      forEachMasked(code, inRow, columns, this.#lanes, (point, first) => {
        const sum = load(this.#sums, this.#sumOffset(rows, columns, inRow.place(rows.index), first));
        point.with(this.nest.folds[0].state, [sum]).store(code, this.nest.stores);
      }),
    );
  }
}

/** A piece of the reduction, of at most `depth` steps. */
interface Pass {
  readonly reduced: readonly Range[];
  readonly depth: Expr;
  readonly isFirst: Expr;
  readonly isLast: Expr;
}

interface StripPass extends Pass {
  readonly outer: Point;
  readonly rows: Range;
  readonly columns: Range;
  readonly packing: Packing;
}
