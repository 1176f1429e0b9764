/** Whether the points of a scatter, or the turns of a loop, may touch one element. It is read off the subscripts. */
import { type Expr, ONE, type Variable, ZERO, constantOf, read, variable } from "../expr.js";
import {
  type Axis,
  type Block,
  type Loop,
  type Node,
  type Operand,
  type Scatter,
  type Value,
  isValue,
  isWork,
} from "../graph.js";
import { add, equal, less, lessEqual, mul, notEqual, or, sub, within } from "../ops/index.js";
import { productOf, termsOf } from "../polynomial.js";
import { type Rewrite, readsIn, rewriter, strideOf, subexpressions } from "../traverse.js";
import { expressionsOf, inputsOf } from "../uses.js";
import type { Facts } from "./facts.js";
import { conditionsAfter, conditionsInside, inductionsOf, isInvariant, localsOf } from "./induction.js";
import { baseOf } from "./updates.js";

/** A read or a write of the elements at `subscripts`, wherever the conditions hold. */
export interface Access {
  readonly node: Node;
  readonly tensor: Value;
  readonly subscripts: readonly Expr[];
  readonly conditions: readonly Expr[];
  readonly isWrite: boolean;
}

const inRange = (axes: readonly Axis[]): Expr[] => axes.map(({ index, size }) => within(index, size));

/** A scatter's write counts as one of its base, whose other elements it leaves alone. */
function accessesOf(node: Node, outer: readonly Expr[] = []): Access[] {
  if (!isWork(node)) return [];
  const others = node.kind === "compute" ? node.reduced : node.kind === "scatter" ? node.targetAxes : [];
  const base = node.kind === "scatter" ? baseOf(node) : undefined;
  const isUpdate = base !== undefined && node.kind === "scatter";
  // A scatter's `initial` is read even if there are no updates, and a fold's result even if there are no terms.
  const conditionsOf = (found: Expr): Expr[] => [
    ...outer,
    ...inRange([...node.axes, ...others].filter(({ index }) => subexpressions([found]).includes(index))),
  ];
  const exprs = isUpdate ? [...node.subscripts, node.guard, node.term] : expressionsOf(node);
  const reads = readsIn(exprs).map((found): Access => {
    return { node, tensor: found.source, subscripts: found.args, conditions: conditionsOf(found), isWrite: false };
  });
  if (!isUpdate) return reads;
  const conditions = [...outer, ...inRange(node.axes), node.guard];
  return [{ node, tensor: base, subscripts: node.subscripts, conditions, isWrite: true }, ...reads];
}

/** Rewrites expressions as they are at another point or in another turn, where all that `varies` may differ. */
function elsewhere(varies: (defined: Variable | Value) => boolean): Rewrite {
  return rewriter((expr) => {
    if (expr.kind === "variable") return varies(expr) ? variable(expr.name, expr.type, expr) : expr;
    return expr.kind === "read" && varies(expr.source) ? variable("element", expr.type) : undefined;
  });
}

function areApart(facts: Facts, first: Access, second: Access, moved: Rewrite, given: readonly Expr[]): boolean {
  const meets = first.subscripts.map((subscript, axis) => equal(subscript, moved(second.subscripts[axis])));
  return facts.rulesOut([...given, ...meets, ...first.conditions, ...second.conditions.map(moved)]);
}

/** Which of the scatter's accesses to its base may touch what another of its points writes. */
function clashesIn(node: Scatter, facts: Facts): Access[] {
  const [write, ...reads] = accessesOf(node);
  const moved = elsewhere((defined) => !isValue(defined) && !defined.onHost);
  const differences = node.axes.filter(({ size }) => size !== ONE).map(({ index }) => notEqual(index, moved(index)));
  if (differences.length === 0) return [];
  const differ = differences.reduce((a, b) => or(a, b));
  return [write, ...reads].filter(
    (access) => access.tensor === write.tensor && !areApart(facts, write, access, moved, [differ]),
  );
}

/** What stands in the way of running the points of an update in any order, in the memory of its base. */
export function hazardsOf(node: Scatter, facts: Facts): { readsOfWritten: Expr[]; repeats: boolean } {
  const clashes = clashesIn(node, facts);
  const repeats = (node.combiner !== "replace" || node.mayRepeat === true) && clashes.some(({ isWrite }) => isWrite);
  const reads = clashes.filter(({ isWrite }) => !isWrite);
  return { readsOfWritten: reads.map(({ tensor, subscripts }) => read(tensor, subscripts)), repeats };
}

/** Accesses are compared in pairs, so a long body is given up on. */
const MAX_PROOFS = 200;

/** For each place of a loop's state that holds a tensor, its newest version. */
type Versions = ReadonlyMap<number, Value>;

/** The tensors of a loop's state that each turn only updates, and how their elements are read and written. */
export class Dependences {
  /** For each version that a tensor of the state has within a turn, its place in the state. */
  readonly #places = new Map<Operand, number>();
  readonly #accesses: Access[] = [];
  /** The places that are replaced whole, or of which two versions exist at once. */
  readonly #lost = new Set<number>();
  readonly #moved: Rewrite;
  #proofs = 0;

  constructor(
    private readonly loop: Loop,
    private readonly facts: Facts,
  ) {
    const locals = localsOf(loop);
    this.#moved = elsewhere((defined) => locals.has(defined) || (!isValue(defined) && !defined.onHost));
    const first = new Map(loop.state.flatMap((carried, at) => (isValue(carried) ? [[at, carried]] : [])));
    for (const [place, carried] of first) this.#places.set(carried, place);
    this.#visit(loop.body, conditionsInside(loop, facts)[0], first, [...loop.state.keys()]);
  }

  /** The place in the state of which the tensor is a version, if that place is only ever updated. */
  placeOf(tensor: Value): number | undefined {
    const place = this.#places.get(tensor);
    return place === undefined || this.#lost.has(place) ? undefined : place;
  }

  /** The accesses to the state at a place. */
  accessesTo(place: number): Access[] {
    return this.#accesses.filter(({ tensor }) => this.#places.get(tensor) === place);
  }

  /** Whether the two never touch one element in different turns. */
  areApartAcrossTurns(first: Access, second: Access): boolean {
    const counter = inductionsOf(this.loop).find(({ step }) => (constantOf(step) ?? 0) !== 0)?.variable;
    if (!counter) return false;
    const followsCounter = (subscript: Expr): boolean => {
      const stride = constantOf(strideOf(subscript, counter) ?? ZERO) ?? 0;
      return subscript.onHost && stride !== 0 && isInvariant(this.loop, sub(subscript, mul(counter, stride)));
    };
    const plainlyDiffer = (subscript: Expr, axis: number): boolean => {
      const other = second.subscripts[axis];
      if (subscript.kind === "constant" && other.kind === "constant") return subscript !== other;
      return subscript === other && followsCounter(subscript);
    };
    if (first.subscripts.some(plainlyDiffer)) return true;
    if (++this.#proofs > MAX_PROOFS) return false;
    const moved = this.#moved;
    return [
      [counter, moved(counter)],
      [moved(counter), counter],
    ].every(([low, high]) => {
      const given = [less(low, high), ...this.#inStep(counter), ...scaled(low, high, counter, [first, second])];
      return areApart(this.facts, first, second, moved, given);
    });
  }

  /** Whether the two never touch one element, in one turn or in two. */
  areAlwaysApart(first: Access, second: Access): boolean {
    return ++this.#proofs <= MAX_PROOFS && areApart(this.facts, first, second, this.#moved, []);
  }

  /** The writes to the state at a place that may touch what another turn reads or writes. Each costs proofs to find. */
  *carriedWritesTo(place: number): Generator<Access, void> {
    const accesses = this.accessesTo(place);
    for (const write of accesses) {
      if (write.isWrite && !accesses.every((other) => this.areApartAcrossTurns(write, other))) yield write;
    }
  }

  /** Between two turns, the other inductions move in proportion to the counter. */
  #inStep(counter: Variable): Expr[] {
    const inductions = inductionsOf(this.loop);
    const own = inductions.find(({ variable: other }) => other === counter)?.step as Expr;
    const moved = this.#moved;
    return inductions
      .filter(({ variable: other }) => other !== counter)
      .map(({ variable: other, step }) =>
        equal(add(mul(moved(other), own), mul(counter, step)), add(mul(other, own), mul(moved(counter), step))),
      );
  }

  /** The block's results must be the newest versions of the places `yielded`. Other places must stay as they were. */
  #visit(block: Block, outer: readonly Expr[], before: Versions, yielded: readonly (number | undefined)[]): void {
    const newest = new Map(before);
    let conditions = outer;
    for (const node of block.nodes) {
      for (const input of inputsOf(node)) if (newest.get(this.#places.get(input) ?? -1) !== input) this.#lose(input);
      this.#accesses.push(...accessesOf(node, conditions).filter(({ tensor }) => this.#places.has(tensor)));
      this.#placesOfOutputs(node, conditions, newest).forEach((place, at) =>
        this.#advance(newest, place, node.outputs[at]),
      );
      conditions = [...conditions, ...conditionsAfter(node)];
    }
    block.results.forEach((result, at) => yielded[at] === this.#places.get(result) || this.#lose(result));
    for (const [place, version] of newest) {
      const at = yielded.indexOf(place);
      const isKept = version === (at < 0 ? before.get(place) : block.results[at]);
      if (!isKept || at !== yielded.lastIndexOf(place)) this.#lost.add(place);
    }
  }

  #placesOfOutputs(node: Node, conditions: readonly Expr[], newest: Versions): (number | undefined)[] {
    const placesOf = (operands: readonly Operand[]): (number | undefined)[] =>
      operands.map((operand) => this.#places.get(operand));
    const inside = conditionsInside(node, this.facts.assuming(...conditions)).map((own) => [...conditions, ...own]);
    if (node.kind === "scatter") return placesOf([baseOf(node) ?? node.initial]);
    if (node.kind === "reshape" && node.keepsShape) return placesOf([node.input]);
    if (node.kind === "loop") {
      const places = placesOf(node.initial);
      const first = new Map(newest);
      places.forEach((place, at) => this.#advance(first, place, node.state[at]));
      this.#visit(node.body, inside[0], first, places);
      return places;
    }
    if (node.kind === "if") {
      const places = node.branches[0].results.map((result) => this.#places.get(originOf(result, node.branches[0])));
      node.branches.forEach((branch, side) => this.#visit(branch, inside[side], newest, places));
      return places;
    }
    if (!isWork(node)) for (const input of inputsOf(node)) this.#lose(input);
    return [];
  }

  #advance(newest: Map<number, Value>, place: number | undefined, version: Operand): void {
    if (place === undefined) return;
    this.#places.set(version, place);
    newest.set(place, version as Value);
  }

  #lose(version: Operand): void {
    const place = this.#places.get(version);
    if (place !== undefined) this.#lost.add(place);
  }
}

/** The tensor from outside the block of which this one is a later version, or else the nearest that is none. */
function originOf(version: Operand, block: Block): Operand {
  const maker = block.nodes.find(({ outputs }) => outputs.some((output) => output === version));
  const at = maker?.outputs.findIndex((output) => output === version) ?? -1;
  switch (maker?.kind) {
    case "scatter":
      return originOf(baseOf(maker) ?? maker.initial, block);
    case "reshape":
      return originOf(maker.input, block);
    case "loop":
      return originOf(maker.initial[at], block);
    case "if":
      return originOf(originOf(maker.branches[0].results[at], maker.branches[0]), block);
    default:
      return version;
  }
}

/** For subscripts such as `i * width + j`: if the counter rises, its product with a size rises by that size at least. */
function scaled(low: Expr, high: Expr, counter: Variable, accesses: readonly Access[]): Expr[] {
  const terms = accesses.flatMap(({ subscripts }) => subscripts.flatMap(termsOf));
  return terms
    .filter(({ factors }) => factors.length > 1 && factors.includes(counter))
    .map(({ factors }) => productOf(factors.toSpliced(factors.indexOf(counter), 1)))
    .map((scale) => or(less(scale, 0), lessEqual(mul(add(low, 1), scale), mul(high, scale))));
}
