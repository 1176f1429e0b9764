/** The parts of a product's term that vary by column and not by row, worked out once and laid out as tiles read them. */
import { type Expr, type Variable, ZERO, int, lane, load, variable } from "../../ir/expr.js";
import { type Memory, newMemory } from "../../ir/kernel.js";
import { add, allOf, ceildiv, less, minimum, mul, remainder, select, sub } from "../../ir/ops/index.js";
import { offsetOf, productOf } from "../../ir/polynomial.js";
import { dependsOn, rewriter, variablesIn } from "../../ir/traverse.js";
import type { Draft } from "../draft.js";
import { type Nest, type Range, lengthOf, variesWith } from "../nest.js";
import { Point, forEachPoint } from "../point.js";
import { forEachVector } from "./lanes.js";
import { forEachShare } from "./partition.js";
import { Transposer } from "./transpose.js";

/** The name of a stage that packs ahead. */
export const PACKING = "pack";

/** Panels in memory, for some columns and some of the reduced range. */
export interface Packing {
  readonly memories: readonly Memory[];
  readonly firstColumn: Expr;
  readonly reduced: readonly Range[];
}

const depthOf = (reduced: readonly Range[]): Expr => productOf(reduced.map(lengthOf));

/** How many steps of the packed range come before this one. */
function stepsBefore({ reduced }: Packing, step: Point): Expr {
  const subscripts = reduced.map(({ index, start }) => sub(step.place(index), start));
  return offsetOf(subscripts, reduced.map(lengthOf));
}

export class Panels {
  /** The fold's term, with a variable of `stands` in place of each panel. */
  readonly term: Expr;
  readonly stands: Variable[] = [];
  readonly #sources: Expr[] = [];

  constructor(
    private readonly draft: Draft,
    private readonly nest: Nest,
    private readonly axes: { readonly row: Range; readonly column: Range },
    private readonly lanes: number,
    private readonly stripWidth: number,
  ) {
    this.term = rewriter((part) => {
      const isByColumn =
        dependsOn(part, axes.column.index) && !dependsOn(part, axes.row.index) && variesWith(part, nest.reduced);
      if (part.kind === "iterate" && !isByColumn) return part;
      if (!isByColumn || part.type === "index") return undefined;
      this.#sources.push(part);
      this.stands.push(variable("panel", part.type));
      return this.stands.at(-1);
    })(nest.folds[0].term);
  }

  get areSameInEveryTurn(): boolean {
    return this.draft.isSameInEveryTurn(this.#sources);
  }

  /** Packs all panels in a stage of their own, if they are the same for every task. */
  packAhead(whole: Nest, areUsed: Expr): Packing | undefined {
    const { draft, lanes, stripWidth } = this;
    const { reduced } = this.nest;
    const column = whole.axes.find(({ index }) => index === this.axes.column.index);
    const isLocal = (used: Variable): boolean =>
      !used.onHost && used !== column?.index && !reduced.some(({ index }) => index === used);
    if (!column || reduced.some((range) => !lengthOf(range).onHost)) return undefined;
    if (this.#sources.some((source) => [...variablesIn(source)].some(isLocal))) return undefined;
    // A rank that has no share of the outputs has not fetched the operands either.
    const isNeeded = allOf([areUsed, ...whole.axes.map(({ start, end }) => less(start, end))]);
    const width = select(isNeeded, column.end, 0);
    const length = productOf([ceildiv(width, lanes), depthOf(reduced), int(lanes)]);
    const memories = this.#sources.map(({ type }) => draft.workspace("panels", type, length));
    const packing = { memories, firstColumn: ZERO, reduced };
    forEachShare(draft, PACKING, width, stripWidth, length, (start, end) =>
      draft.code.for("left", start, end, stripWidth, (left) =>
        this.#pack(new Point(), { ...column, start: left, end: minimum(add(left, stripWidth), end) }, packing),
      ),
    );
    return packing;
  }

  /** `reduced` has at most `depth` steps. */
  packStrip(outer: Point, columns: Range, reduced: readonly Range[], depth: Expr): Packing {
    const memories = this.#sources.map(({ type }) =>
      this.draft.scratch(newMemory("panels", type), mul(depth, this.stripWidth)),
    );
    const packing = { memories, firstColumn: columns.start, reduced };
    this.#pack(outer, columns, packing);
    return packing;
  }

  /** What `stands` are at a step, for the vector of columns from `first` on. */
  valuesAt(packing: Packing, step: Point, first: Expr): Expr[] {
    return packing.memories.map((memory) => load(memory, this.#offset(packing, step, first)));
  }

  /**
   * Panels that were packed ahead lie in a far cache, so each of a strip's `tiles` fetches its share of the next
   * strip's, a little at each step.
   */
  prefetcher(packing: Packing, columns: Range, tile: Expr, tiles: Expr): ((step: Point) => void) | undefined {
    if (packing.firstColumn !== ZERO) return undefined;
    const { code } = this.draft;
    const { start, end } = this.axes.column;
    const perStep = code.let("perStep", ceildiv(int(this.stripWidth), tiles));
    const share = add(
      select(less(columns.end, end), columns.end, start),
      remainder(mul(tile, perStep), this.stripWidth),
    );
    const first = code.let("coming", mul(share, depthOf(packing.reduced)));
    return (step) => {
      const offset = add(first, mul(stepsBefore(packing, step), perStep));
      for (const memory of packing.memories) code.add({ kind: "prefetch", memory, offset });
    };
  }

  /** Lanes past the last column are stored too. They hold zeros, or whatever the source makes of zeros. */
  #pack(outer: Point, columns: Range, packing: Packing): void {
    const { draft, lanes } = this;
    const { code } = draft;
    const innermost = packing.reduced[packing.reduced.length - 1];
    const transposer = new Transposer(draft, this.#sources, innermost.index, columns.index, lanes);
    const store = (point: Point, first: Expr): void =>
      this.#sources.forEach((source, at) =>
        code.store(packing.memories[at], this.#offset(packing, point, first), point.place(transposer.staged(source))),
      );
    if (transposer.isNeeded) {
      forEachPoint(code, outer, packing.reduced.slice(0, -1), (step) =>
        transposer.forEach(step, innermost, columns, store),
      );
    } else {
      forEachPoint(code, outer, packing.reduced, (step) => forEachVector(code, step, columns, lanes, store));
    }
  }

  #offset(packing: Packing, step: Point, first: Expr): Expr {
    const vector = mul(sub(first, packing.firstColumn), depthOf(packing.reduced));
    return add(add(vector, mul(stepsBefore(packing, step), this.lanes)), lane(this.lanes));
  }
}
