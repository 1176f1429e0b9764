/**
 * Turns a loop into index expressions, where its turns are independent or only accumulate: its counter becomes an axis
 * of scatters, or the reduced axis of folds. Such a loop is then fused, split, vectorised and tiled like any other node.
 */
import { type Access, Dependences } from "../../analysis/dependence.js";
import { Facts } from "../../analysis/facts.js";
import {
  atTurn,
  conditionsAfter,
  conditionsInside,
  inductionsOf,
  isInvariant,
  turnsOf,
} from "../../analysis/induction.js";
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
  type Pass,
  type Scatter,
  type Value,
  indicesOf,
  isValue,
  isWork,
  sizesOf,
} from "../../graph.js";
import * as op from "../../ops/index.js";
import { productOf } from "../../polynomial.js";
import { Renaming } from "../../rewrite.js";
import { isOp } from "../../scalar-op.js";
import { dependsOn, kernelParts, readsIn, rewriter, substitution, variablesIn } from "../../traverse.js";
import { allNodes, blocksOf, definitionsIn, expressionsOf, operandsOf, usersIn } from "../../uses.js";
import { inlineProducers } from "../inline-producers.js";
import { removeDead } from "../remove-dead.js";
import { simplify } from "../simplify.js";
import { type Accumulation, accumulationOf } from "./accumulation.js";
import { AllTurns, MustStayLoop, ensure, isScalar } from "./all-turns.js";
import { isPortable } from "./portable.js";

/** With `isNarrow`, kernels have no doubles, and their indices have 32 bits. */
export function raiseLoops(isNarrow: boolean): Pass {
  const visit = (block: Block, outer: Facts): Block => {
    const renaming = new Renaming();
    let facts = outer;
    const nodes = block.nodes.flatMap((given): readonly Node[] => {
      const node = renaming.node(given);
      facts = facts.assuming(...conditionsAfter(node));
      const inside = conditionsInside(node, facts);
      const [first, second] = blocksOf(node).map((inner, side) => visit(inner, facts.assuming(...inside[side])));
      if (node.kind === "if") return [{ ...node, branches: [first, second] }];
      if (node.kind !== "loop") return [node];
      const loop = { ...node, body: first };
      const raised = raise(loop, facts, isNarrow);
      if (!raised) return [loop];
      given.outputs.forEach((output, at) => renaming.replace(output, raised.results[at]));
      return raised.nodes;
    });
    return { nodes, results: block.results.map(renaming.operand) };
  };
  return (graph) => ({ ...graph, body: visit(graph.body, Facts.none) });
}

const RAISABLE: readonly Node["kind"][] = ["compute", "scatter", "readBack", "reshape", "if", "loop"];

function raise(loop: Loop, facts: Facts, isNarrow: boolean): Block | undefined {
  const nodes = allNodes(loop.body);
  const turns = turnsOf(loop);
  // A check on data takes a pass of its own, which only a long body repays.
  const iterates = nodes.some(
    (node) => node.kind === "loop" || kernelParts(expressionsOf(node)).some(({ kind }) => kind === "iterate"),
  );
  const isRaisable = ({ kind }: Node): boolean => RAISABLE.includes(kind) || (kind === "check" && iterates);
  if (!turns || !nodes.some(isWork) || !nodes.every(isRaisable)) return undefined;
  if (!isPortable(loop, isNarrow)) return undefined;
  try {
    const written = new Raising(loop, turns, facts).write();
    const passes = [removeDead, simplify, inlineProducers, simplify, removeDead];
    const { body } = passes.reduce((graph, pass) => pass(graph), {
      name: "",
      parameters: [],
      body: written,
    } as Parameters<Pass>[0]);
    return storesLittle(body) ? body : undefined;
  } catch (error) {
    if (error instanceof MustStayLoop) return undefined;
    throw error;
  }
}

/** Whether no temporary has grown by an axis to be larger than what is written anyway. */
function storesLittle({ nodes, results }: Block): boolean {
  const written = nodes.flatMap((node) => (node.kind === "scatter" ? [productOf(sizesOf(node.axes))] : []));
  const kept = results.filter(isValue).map(({ shape }) => productOf(shape));
  return nodes.every(
    (node) =>
      node.kind !== "compute" || node.axes.length <= 1 || [...written, ...kept].includes(productOf(sizesOf(node.axes))),
  );
}

class Raising {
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
  ) {
    const turn = {
      index: indexVariable(inductionsOf(loop)[0].variable.name || "turn"),
      size: facts.provesAtMost(0, turns) ? turns : op.maximum(turns, 0),
    };
    const nodes = allNodes(loop.body);
    const results = [loop, ...nodes].flatMap(blocksOf).flatMap((block) => block.results);
    const used = definitionsIn([...nodes.flatMap(operandsOf), ...results]);
    this.#dependences = new Dependences(loop, facts);
    this.#turns = new AllTurns(loop, turn, this.#dependences, used, (node) => this.#accumulate(node));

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
    ensure(nodes.every(isClosed));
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
    ensure(node.guard === TRUE && node.subscripts.every((subscript) => isInvariant(this.loop, subscript)));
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
