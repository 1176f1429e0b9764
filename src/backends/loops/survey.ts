/** What can be said before a loop runs about the work and the memory of its turns. All figures are host expressions. */
import { upperBoundOf } from "../../ir/analysis/extremes.js";
import type { Facts } from "../../ir/analysis/facts.js";
import {
  conditionsAfter,
  conditionsInside,
  inductionsOf,
  isInvariant,
  localsOf,
  turnsOf,
} from "../../ir/analysis/induction.js";
import { isProductShaped } from "../../ir/analysis/reuse.js";
import { bytesOf } from "../../ir/dtype.js";
import { type Expr, ZERO, int } from "../../ir/expr.js";
import {
  type Block,
  type Definition,
  type Loop,
  type Node,
  type Value,
  type Work,
  isValue,
  isWork,
  sizesOf,
} from "../../ir/graph.js";
import { add, maximum, mul } from "../../ir/ops/index.js";
import { productOf, sumOf } from "../../ir/polynomial.js";
import { costOf, readsIn, variablesIn } from "../../ir/traverse.js";
import { blocksOf, expressionsOf } from "../../ir/uses.js";
import { isParallel } from "./parallel.js";

/** The length to assume of a range or a loop that depends on data. */
const USUAL_LENGTH = int(16);

/** Work is counted in additions, at the largest sizes that the turns reach. */
export class Survey {
  readonly turns: Expr;
  readonly workOfTurn: Expr;
  /** The most work of a node, or of an inner loop that threads could share. */
  largestShared: Expr = ZERO;
  largestProduct: Expr = ZERO;
  /** The most elements of a tensor that changes its place in a loop's state. */
  largestSwap: Expr = ZERO;
  /** How many elements each tensor that the loop makes may have. A tensor without a bound is missing. */
  readonly capacities = new Map<Value, Expr>();
  /** About how many bytes one worker needs for those. */
  scratchBytes: Expr = ZERO;
  isBounded = true;
  readonly #counters = new Set<Definition>();

  constructor(
    private readonly loop: Loop,
    private readonly facts: Facts,
  ) {
    this.turns = this.#turnsOf(loop, []);
    this.workOfTurn = this.#turn(loop, []);
  }

  #upperBound(expr: Expr, conditions: readonly Expr[]): Expr | undefined {
    const bound = upperBoundOf(expr, conditions, (part) => part.onHost && isInvariant(this.loop, part));
    return bound && maximum(bound, 0);
  }

  #usual(length: Expr, conditions: readonly Expr[]): Expr {
    const locals = localsOf(this.loop);
    const followsData = [...variablesIn(length)].some((used) => locals.has(used) && !this.#counters.has(used));
    return (!followsData && length.onHost && this.#upperBound(length, conditions)) || USUAL_LENGTH;
  }

  #turnsOf(loop: Loop, conditions: readonly Expr[]): Expr {
    const turns = turnsOf(loop);
    return turns ? this.#usual(turns, conditions) : USUAL_LENGTH;
  }

  #turn(loop: Loop, outer: readonly Expr[]): Expr {
    for (const { variable } of inductionsOf(loop)) this.#counters.add(variable);
    const conditions = [...outer, ...conditionsInside(loop, this.facts.assuming(...outer))[0]];
    const moved = loop.state.filter(
      (carried, at): carried is Value =>
        isValue(carried) && loop.state.includes(loop.body.results[at] as Value) && loop.body.results[at] !== carried,
    );
    for (const carried of loop.state) if (isValue(carried)) this.#reserve(carried, conditions, loop !== this.loop);
    const counts = moved.map(({ shape }) => productOf(shape.map((size) => this.#usual(size, conditions))));
    this.largestSwap = counts.reduce((a, b) => maximum(a, b), this.largestSwap);
    return this.#block(loop.body, conditions);
  }

  #block({ nodes }: Block, outer: readonly Expr[]): Expr {
    let conditions = outer;
    const works = nodes.map((node) => {
      conditions = [...conditions, ...conditionsAfter(node)];
      const work = this.#node(node, conditions);
      const isNew = isWork(node) && !(node.kind === "scatter" && node.isInPlace);
      for (const output of node.outputs) if (isValue(output)) this.#reserve(output, conditions, isNew);
      return work;
    });
    return sumOf(works);
  }

  #node(node: Node, conditions: readonly Expr[]): Expr {
    if (isWork(node)) return this.#work(node, conditions);
    if (node.kind === "loop") {
      const work = mul(this.#turnsOf(node, conditions), this.#turn(node, conditions));
      return !this.loop.isIndependent && isParallel(node, this.facts.assuming(...conditions))
        ? this.#share(work)
        : work;
    }
    const inside = conditionsInside(node);
    const sides = blocksOf(node).map((block, side) => this.#block(block, [...conditions, ...inside[side]]));
    return sides.reduce((a, b) => maximum(a, b), int(1));
  }

  #work(node: Work, conditions: readonly Expr[]): Expr {
    const countOf = (sizes: readonly Expr[]): Expr => productOf(sizes.map((size) => this.#usual(size, conditions)));
    const exprs = expressionsOf(node);
    const points = countOf(sizesOf([...node.axes, ...(node.kind === "compute" ? node.reduced : [])]));
    const copied = node.kind === "scatter" && !node.isInPlace ? countOf(sizesOf(node.targetAxes)) : ZERO;
    const work = add(mul(points, costOf(exprs) + readsIn(exprs).length + node.outputs.length), copied);
    if (node.kind === "compute" && isProductShaped(node)) this.largestProduct = maximum(this.largestProduct, work);
    return node.axes.length > 0 || (node.kind === "compute" && node.folds.length > 0) || copied !== ZERO
      ? this.#share(work)
      : work;
  }

  #share(work: Expr): Expr {
    this.largestShared = maximum(this.largestShared, work);
    return work;
  }

  #reserve(value: Value, conditions: readonly Expr[], isNew: boolean): void {
    const sizes = value.shape.map((size) => this.#upperBound(size, conditions));
    if (!sizes.every((size) => size !== undefined)) return void (this.isBounded = false);
    const capacity = productOf(sizes);
    this.capacities.set(value, capacity);
    if (isNew && sizes.length > 0) this.scratchBytes = add(this.scratchBytes, mul(capacity, bytesOf(value.dtype)));
  }
}
