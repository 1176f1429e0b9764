/** The nodes that take the place of one loop, and what becomes of its state: counters, updated tensors and totals. */
import { type Access, Dependences } from "../../analysis/dependence.js";
import type { Facts } from "../../analysis/facts.js";
import { atTurn, inductionsOf, isInvariant } from "../../analysis/induction.js";
import { baseOf, isAligned } from "../../analysis/updates.js";
import { combine, isPlain } from "../../combiner.js";
import { isInexact } from "../../dtype.js";
import { type Expr, TRUE, type Variable, cast, constantOf, indexVariable, read, variable } from "../../expr.js";
import {
  type Axis,
  type Block,
  type Compute,
  type Definition,
  type Loop,
  type Node,
  type Operand,
  type Scatter,
  type Value,
  indicesOf,
  isValue,
  isWork,
} from "../../graph.js";
import * as op from "../../ops/index.js";
import { isOp } from "../../scalar-op.js";
import { dependsOn, readsIn, rewriter, substitution, variablesIn } from "../../traverse.js";
import { allNodes, blocksOf, definitionsIn, expressionsOf, operandsOf, usersIn } from "../../uses.js";
import { type Accumulation, accumulationOf } from "./accumulation.js";
import { AllTurns, ensure, isScalar } from "./all-turns.js";
import { interchange, iterateInEachTurn } from "./inner-loops.js";
import type { LoopTraits } from "./portable.js";

export class Raising {
  readonly #dependences: Dependences;
  readonly #turns: AllTurns;
  /** The updates that combine each turn's term into the same elements. */
  readonly #accumulating = new Set<Node>();
  /** Stand for what has been accumulated so far, which nothing else may see. */
  readonly #partials = new Map<Definition, Variable>();
  readonly #totals = new Map<Definition, Value>();

  constructor(
    private readonly loop: Loop,
    turns: Expr,
    facts: Facts,
    { interchanges }: LoopTraits,
  ) {
    const turn = {
      index: indexVariable(inductionsOf(loop)[0].variable.name || "turn"),
      size: facts.provesAtMost(0, turns) ? turns : op.maximum(turns, 0),
    };
    const nodes = allNodes(loop.body);
    const results = [loop, ...nodes].flatMap(blocksOf).flatMap((block) => block.results);
    const used = definitionsIn([...nodes.flatMap(operandsOf), ...results]);
    this.#dependences = new Dependences(loop, facts);
    this.#turns = new AllTurns(loop, turn, this.#dependences, (node) => {
      if (node.kind !== "loop") return this.#accumulate(node);
      ensure(interchanges || node.state.every(isScalar));
      if (node.state.every(isScalar)) iterateInEachTurn(this.#turns, node, used);
      else interchange(this.#turns, node);
      return true;
    });

    // A loop that counts down is taken upwards, as memory lies.
    const falls = (constantOf(inductionsOf(loop)[0].step) ?? 0) < 0;
    const inTurn = atTurn(loop, falls ? op.sub(op.sub(turns, 1), turn.index) : turn.index);
    loop.state.forEach((carried, at) => {
      if (!isScalar(carried)) return this.#admit(carried as Value, at);
      const induction = isValue(carried) ? carried : inTurn(carried);
      if (induction !== carried) return this.#turns.set(carried, induction as Expr);
      // JavaScript's own fractions are added in their order, and a count must not make a program wait for a device.
      ensure(isValue(carried) || (carried.type === "index" && nodes.some(({ kind }) => kind === "readBack")));
      const partial = variable("partial", isValue(carried) ? carried.dtype : carried.type);
      this.#partials.set(carried, partial);
      this.#turns.set(carried, partial);
    });
  }

  #admit(carried: Value, at: number): void {
    const dependences = this.#dependences;
    if (dependences.placeOf(carried) === undefined) {
      const [user, ...others] = usersIn(this.loop.body).get(carried) ?? [];
      ensure(others.length === 0 && user && "kind" in user && user.kind === "compute");
      ensure(
        user.outputs[0] === this.loop.body.results[at] && usersIn(this.loop.body).get(user.outputs[0])?.length === 1,
      );
      return void this.#accumulating.add(user);
    }
    this.#turns.versions.set(at, this.loop.initial[at] as Value);
    for (const write of dependences.carriedWritesTo(at)) {
      ensure(
        dependences.accessesTo(at).every((other) => isOwn(write, other) || dependences.areAlwaysApart(write, other)),
      );
      this.#accumulating.add(write.node);
    }
  }

  write(): Block {
    const { loop } = this;
    const turns = this.#turns;
    turns.block(loop.body);
    const atEnd = atTurn(loop, turns.turn.size);
    const results = loop.state.map((carried, at): Operand => {
      if (this.#partials.has(carried)) return this.#finalScalar(carried, at);
      return isValue(carried) ? (this.#totals.get(carried) ?? (turns.versions.get(at) as Value)) : atEnd(carried);
    });
    const { nodes } = turns;
    ensure(allNodes({ nodes, results }).every(isClosed));
    return { nodes, results };
  }

  #finalScalar(carried: Definition, at: number): Operand {
    const turns = this.#turns;
    const [result, initial] = [this.loop.body.results[at], this.loop.initial[at]];
    const { expr: next, place } = turns.scalars.get(result) ?? {
      expr: turns.expr(isValue(result) ? read(result, []) : result),
      place: turns.place,
    };
    const found = accumulationOf(next, this.#partials.get(carried) as Variable);
    ensure(found);
    if (isValue(initial))
      return turns.compute({ axes: [] }, this.#fold([], read(initial, []), found, place), place, carried.name);
    const total = turns.compute(
      { axes: [] },
      this.#fold([], undefined, { ...found, term: cast(found.term, "int64") }, place),
      place,
    );
    return op.add(initial, cast(turns.readBack(total, place), "index"));
  }

  #accumulate(node: Node): boolean {
    if (!this.#accumulating.has(node)) return false;
    ensure(this.#turns.isUnconditional);
    if (node.kind === "scatter") this.#accumulateElements(node);
    else this.#accumulateWhole(node as Compute);
    return true;
  }

  #accumulateWhole(node: Compute): void {
    const turns = this.#turns;
    const at = this.loop.body.results.indexOf(node.outputs[0]);
    const carried = this.loop.state[at] as Value;
    const own = readsIn(node.results).filter(({ source }) => source === carried);
    ensure(node.folds.length === 0 && own.length === 1 && isAligned(carried, own[0].args, node.axes));
    const axes = turns.axes(node.axes);
    const start = read(this.loop.initial[at] as Value, own[0].args);
    const total = this.#fold(axes, start, this.#termOf(node.results[0], own[0]));
    this.#totals.set(carried, turns.compute({ axes }, total, turns.place, carried.name));
  }

  #accumulateElements(node: Scatter): void {
    const turns = this.#turns;
    const base = baseOf(node) as Value;
    ensure(
      node.guard === TRUE && !node.mayRepeat && node.subscripts.every((subscript) => isInvariant(this.loop, subscript)),
    );
    const own = read(base, node.subscripts);
    const next = node.combiner === "replace" ? node.term : combine(node.combiner, own, node.term);
    ensure(node.combiner === "replace" || readsIn([node.term]).every((other) => other !== own));
    const axes = turns.axes(node.axes).map(({ index, size }) => ({ index, size: op.maximum(size, 0) }));
    const isReplacing = node.combiner === "replace";
    const found = this.#termOf(next, own);
    const term = this.#fold(axes, isReplacing ? turns.expr(own) : undefined, found);
    const { subscripts, combiner } = node;
    turns.update(this.#dependences.placeOf(base) as number, {
      axes,
      subscripts,
      guard: op.less(0, turns.turn.size),
      combiner,
      term,
    });
  }

  #termOf(next: Expr, own: Expr): Accumulation {
    const partial = variable("partial", own.type);
    const found = accumulationOf(
      this.#turns.expr(rewriter((expr) => (expr === own ? partial : undefined))(next)),
      partial,
    );
    ensure(found);
    return found;
  }

  /** What `start` becomes, at each point of `axes`, with the terms of all turns combined into it. */
  #fold(
    axes: readonly Axis[],
    start: Expr | undefined,
    { combiner, term: signed }: Accumulation,
    place?: Node[],
  ): Expr {
    const turns = this.#turns;
    ensure(dependsOn(signed, turns.turn.index));
    // A sum of bare products takes one instruction for each.
    const subtracts = start !== undefined && combiner === "sum" && isInexact(signed.type) && isOp(signed, op.neg);
    const { reduced, term } = this.#withInnerFold(subtracts ? signed.args[0] : signed, combiner, axes);
    const total = variable(combiner, term.type);
    const folds = [{ combiner, term, total }];
    const folded = read(
      turns.compute({ axes, reduced: [turns.turn, ...reduced], folds }, total, place),
      indicesOf(axes),
    );
    return !start ? folded : subtracts ? op.sub(start, folded) : combine(combiner, start, folded);
  }

  /** A fold of folds is one fold over both. */
  #withInnerFold(term: Expr, combiner: string, axes: readonly Axis[]): { reduced: readonly Axis[]; term: Expr } {
    const turns = this.#turns;
    const inner = term.kind === "read" ? turns.folds.get(term.source) : undefined;
    const [fold] = inner?.folds ?? [];
    const isSame = inner && isPlain(fold.combiner) && fold.combiner === combiner && inner.results[0] === fold.total;
    const isLast = inner && turns.place.includes(inner);
    if (!isSame || !isLast || !isAligned(inner.outputs[0], term.args, [turns.turn, ...axes]))
      return { reduced: [], term };
    return {
      reduced: inner.reduced,
      term: substitution(inner.axes.map(({ index }, at) => [index, term.args[at]]))(fold.term),
    };
  }
}

/** Whether it is the write itself, or its node's read of the very elements that it writes. */
const isOwn = (write: Access, other: Access): boolean =>
  other.node === write.node && other.subscripts.every((subscript, axis) => subscript === write.subscripts[axis]);

/** Whether the node binds all the indices that it uses, so that no partial result has leaked into it. */
function isClosed(node: Node): boolean {
  if (!isWork(node)) return true;
  const others = node.kind === "compute" ? node.reduced : node.kind === "scatter" ? node.targetAxes : [];
  const bound = [
    ...indicesOf([...node.axes, ...others]),
    ...(node.kind === "compute" ? node.folds.map(({ total }) => total) : []),
  ];
  return expressionsOf(node).every((expr) =>
    [...variablesIn(expr)].every((used) => used.onHost || bound.includes(used)),
  );
}
