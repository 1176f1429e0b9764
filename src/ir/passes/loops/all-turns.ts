/**
 * Writes the body of a loop as nodes that take all its turns at once. Scalars become expressions of the turn, tensors
 * gain an axis for it, and branches become guards.
 */
import type { Dependences } from "../../analysis/dependence.js";
import { baseOf } from "../../analysis/updates.js";
import type { SourcePosition } from "../../error.js";
import { type Expr, FALSE, TRUE, ZERO, cast, constant, hostVariable, read, variable } from "../../expr.js";
import {
  type Axis,
  type Block,
  type Check,
  type Compute,
  type Definition,
  type If,
  type Loop,
  type Node,
  type Operand,
  type Scatter,
  type Value,
  axesOver,
  indicesOf,
  isValue,
  newValue,
  onlyIf,
  sizesOf,
} from "../../graph.js";
import { less, not, select, when } from "../../ops/index.js";
import { mapNode } from "../../rewrite.js";
import { survivingSplit } from "../../surviving-split.js";
import { type Rewrite, dependsOn, readsIn, rewriter, substitute } from "../../traverse.js";
import { expressionsOf } from "../../uses.js";
import { andThen } from "../differentiate/scalar.js";

/** Thrown where the turns cannot be taken at once, or not without more work. */
export class MustStayLoop extends Error {}

export function ensure(holds: unknown): asserts holds {
  if (!holds) throw new MustStayLoop();
}

/** A host number or a tensor without axes. Its expression is right where `guard` holds, at its place among the nodes. */
export interface Scalar {
  readonly expr: Expr;
  readonly guard: Expr;
  readonly place: Node[];
}

export const isScalar = (operand: Operand): boolean => !isValue(operand) || operand.shape.length === 0;

export class AllTurns {
  readonly scalars = new Map<Operand, Scalar>();
  /** For each place of the state that is only updated, its newest version. */
  readonly versions = new Map<number, Value>();
  /** The folds that were written, by their outputs. */
  readonly folds = new Map<Value, Compute>();
  /** Runs of nodes, in order. A scalar can still be stored at the end of the run in which it was made. */
  #places: Node[][] = [[]];
  readonly #tensors = new Map<Value, (subscripts: readonly Expr[]) => Expr>();
  readonly #overwritten = new Set<Value>();
  /** The conditions of the branches that are open. */
  #path: readonly Expr[] = [];
  #isIterating = false;
  #positions: readonly SourcePosition[];

  constructor(
    loop: Loop,
    readonly turn: Axis,
    readonly dependences: Dependences,
    /** Writes a node in a way of its own, and says whether it did. */
    private readonly intercept: (node: Node) => boolean,
  ) {
    this.#positions = loop.positions;
  }

  get nodes(): Node[] {
    return this.#places.flat();
  }

  get place(): Node[] {
    return this.#places[this.#places.length - 1];
  }

  get isUnconditional(): boolean {
    return this.#path.length === 0;
  }

  set(defined: Definition, expr: Expr): void {
    this.scalars.set(defined, { expr, guard: this.#guard, place: this.place });
  }

  /** An expression of the body, in terms of the turn. */
  readonly expr: Rewrite = (root) =>
    rewriter((expr, recur) => {
      if (expr.kind === "variable") return this.#scalar(expr);
      if (expr.kind !== "read") return undefined;
      const { source } = expr;
      const subscripts = expr.args.map(recur);
      const version = this.versions.get(this.dependences.placeOf(source) ?? -1);
      return this.#scalar(source) ?? this.#tensors.get(source)?.(subscripts) ?? read(version ?? source, subscripts);
    })(root);

  /** Axes of the body. They must be as long in every turn. */
  axes(given: readonly Axis[]): Axis[] {
    const axes = given.map(({ index, size }) => ({ index, size: this.expr(size) }));
    ensure(axes.every(({ size }) => !dependsOn(size, this.turn.index) && readsIn([size]).length === 0));
    return axes;
  }

  block({ nodes }: Block): void {
    for (const node of nodes) {
      if (node.positions.length > 0) this.#positions = node.positions;
      if (!this.intercept(node)) this.#node(node);
    }
  }

  /** Adds a node that gives `result` at each point of `axes`. */
  compute(fields: Pick<Compute, "axes"> & Partial<Compute>, result: Expr, place = this.place, name = ""): Value {
    ensure(!this.#isIterating);
    const { axes, reduced = [], folds = [] } = fields;
    const split = survivingSplit(axes, folds.at(0)?.term ?? result);
    const output = newValue({ name, dtype: result.type as Value["dtype"], shape: sizesOf(axes), split });
    const node: Compute = {
      kind: "compute",
      axes,
      reduced,
      folds,
      results: [result],
      outputs: [output],
      positions: this.#positions,
    };
    if (folds.length > 0) this.folds.set(output, node);
    place.push(node);
    return output;
  }

  readBack(input: Value, place = this.place): Expr {
    const element = hostVariable(input.name || "element", input.dtype);
    place.push({ kind: "readBack", input, outputs: [element], positions: this.#positions });
    return element;
  }

  /** Applies updates to the state at a place. */
  update(at: number, updates: Pick<Scatter, "axes" | "subscripts" | "guard" | "combiner" | "term">): void {
    const base = this.versions.get(at) as Value;
    const targetAxes = axesOver(base.shape, "pq");
    const output = newValue({ ...base, limit: undefined });
    const initial = read(base, indicesOf(targetAxes));
    this.append({ kind: "scatter", ...updates, targetAxes, initial, outputs: [output], positions: this.#positions });
    this.advance(at, output);
  }

  /** Adds a node that overwrites something, and so starts a new run. */
  append(node: Node): void {
    ensure(!this.#isIterating);
    this.#places.push([node]);
  }

  advance(at: number, version: Value): void {
    this.#overwritten.add(this.versions.get(at) as Value);
    this.versions.set(at, version);
  }

  /** The nodes that `write` adds, kept apart from those so far. */
  nested(write: () => void): Node[] {
    const outer = this.#places;
    this.#places = [[]];
    write();
    const { nodes } = this;
    this.#places = outer;
    return nodes;
  }

  /** Runs `write`, which may add no nodes, since it writes the inside of an expression that iterates. */
  iterating(write: () => void): void {
    const outer = this.#isIterating;
    this.#isIterating = true;
    write();
    this.#isIterating = outer;
  }

  /** A costly expression is stored where that is possible, so that it is worked out once. */
  once(expr: Expr): Expr {
    return this.#isIterating ? expr : this.#stored({ expr, guard: this.#guard, place: this.place });
  }

  get #guard(): Expr {
    return this.#path.map(this.expr).reduce(andThen, TRUE);
  }

  /** What was read of a tensor before an update is stored then, or that tensor would have to outlive the update. */
  #scalar(defined: Definition): Expr | undefined {
    const scalar = this.scalars.get(defined);
    if (!scalar || !readsIn([scalar.expr]).some(({ source }) => this.#overwritten.has(source))) return scalar?.expr;
    const expr = this.#stored(scalar);
    this.scalars.set(defined, { ...scalar, expr });
    return expr;
  }

  #stored({ expr, guard, place }: Scalar): Expr {
    const element = cast(expr, expr.type === "index" ? "int64" : expr.type);
    const stored = this.compute({ axes: [this.turn] }, when(guard, element, constant(0, element.type)), place);
    return cast(read(stored, [this.turn.index]), expr.type);
  }

  /** The value of a host number or a tensor without axes. */
  operand(operand: Operand): Expr {
    return this.expr(isValue(operand) ? read(operand, []) : operand);
  }

  #node(node: Node): void {
    switch (node.kind) {
      case "compute":
        return this.#compute(node);
      case "scatter":
        return this.#scatter(node);
      case "readBack":
        return this.set(
          node.outputs[0],
          this.expr(
            read(
              node.input,
              node.input.shape.map(() => ZERO),
            ),
          ),
        );
      case "reshape":
        ensure(node.keepsShape && node.input.split === node.outputs[0].split);
        if (this.dependences.placeOf(node.input) !== undefined) return;
        if (isScalar(node.input)) return this.set(node.outputs[0], this.operand(node.input));
        return void this.#tensors.set(node.outputs[0], this.#tensors.get(node.input) ?? ((at) => read(node.input, at)));
      case "check":
        return this.#check(node);
      case "if":
        return this.#branch(node);
      default:
        throw new MustStayLoop();
    }
  }

  #compute(given: Compute): void {
    const [output] = given.outputs;
    if (isScalar(output) && given.folds.length === 0) return this.set(output, this.expr(given.results[0]));
    // Under a guard it would run in the turns that skip it too.
    ensure(this.isUnconditional && given.outputs.length === 1);
    const node = {
      ...mapNode(given, { expr: this.expr }),
      axes: this.axes(given.axes),
      reduced: this.axes(given.reduced),
    };
    const varies = expressionsOf(node).some((expr) => dependsOn(expr, this.turn.index));
    const stored = varies
      ? this.compute({ ...node, axes: [this.turn, ...node.axes] }, node.results[0], this.place, output.name)
      : this.#hoisted(node);
    const element = (at: readonly Expr[]): Expr => read(stored, varies ? [this.turn.index, ...at] : at);
    if (isScalar(output)) this.set(output, element([]));
    else this.#tensors.set(output, element);
  }

  /** What is the same in all turns is worked out once, if there is a turn. */
  #hoisted(node: Compute): Value {
    const isEntered = less(0, this.turn.size);
    const reduced = node.reduced.map(({ index, size }) => ({ index, size: select(isEntered, size, 0) }));
    const [result] = node.results;
    return this.compute(
      { ...node, reduced },
      readsIn([result]).length > 0 ? when(isEntered, result, constant(0, result.type)) : result,
    );
  }

  #scatter(node: Scatter): void {
    const base = baseOf(node);
    const at = base && this.dependences.placeOf(base);
    ensure(at !== undefined && !node.mayRepeat && (this.isUnconditional || node.axes.length === 0));
    const subscripts = node.subscripts.map(this.expr);
    // The points may run in any order, so they follow the target's memory.
    const depthOf = ({ index }: Axis): number => subscripts.findLastIndex((subscript) => dependsOn(subscript, index));
    const axes = [this.turn, ...this.axes(node.axes)].sort((a, b) => depthOf(a) - depthOf(b));
    const guard = andThen(this.#guard, this.expr(node.guard));
    this.update(at, { axes, subscripts, guard, combiner: node.combiner, term: this.expr(node.term) });
  }

  /** A fold finds the first turn that fails, and only then are the numbers of the message worked out. */
  #check(node: Check): void {
    ensure(!node.witness);
    const { index, size } = this.turn;
    const fails = andThen(this.#guard, not(this.expr(node.condition)));
    const total = variable("min", "int64");
    const folds = [{ combiner: "min", term: select(fails, cast(index, "int64"), cast(size, "int64")), total } as const];
    const first = cast(this.readBack(this.compute({ axes: [], reduced: [this.turn], folds }, total)), "index");
    const nodes: Node[] = [];
    const inThatTurn = (number: Expr): Expr => {
      const value = substitute(this.expr(number), index, first);
      const element = cast(value, value.type === "index" ? "int64" : value.type);
      return value.onHost ? value : cast(this.readBack(this.compute({ axes: [] }, element, nodes), nodes), value.type);
    };
    const message = node.message.map((part) => (typeof part === "string" ? part : inThatTurn(part)));
    this.place.push(onlyIf(less(first, size), [...nodes, { ...node, condition: FALSE, message }]));
  }

  #branch({ condition, branches, outputs }: If): void {
    const outer = this.#path;
    branches.forEach((branch, side) => {
      this.#path = [...outer, side === 0 ? condition : not(condition)];
      this.block(branch);
    });
    this.#path = outer;
    outputs.forEach((output, at) => {
      if (!isScalar(output)) return ensure(this.dependences.placeOf(output as Value) !== undefined);
      const sides = branches.map(({ results }) => this.operand(results[at]));
      this.set(output, (readsIn(sides).length > 0 ? when : select)(this.expr(condition), ...sides));
    });
  }
}
