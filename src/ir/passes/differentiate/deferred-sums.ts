/**
 * A backward loop only adds to the cotangent of a weight, a small product in each turn. With the factors on tapes, those
 * become one large product after the loop, which threads can share, and which the ranks combine once.
 */
import { localsOf } from "../../analysis/induction.js";
import { covers } from "../../analysis/reuse.js";
import { type Expr, ONE, type Read, TRUE, indexVariable, read } from "../../expr.js";
import {
  type Axis,
  type Block,
  type Compute,
  type Definition,
  type Loop,
  type Node,
  type Value,
  axesOver,
  indicesOf,
  isValue,
  newValue,
  sizesOf,
} from "../../graph.js";
import { add, sub } from "../../ops/index.js";
import { isOp } from "../../scalar-op.js";
import { type Rewrite, readsIn, rewriter, substitution } from "../../traverse.js";
import { definitionsIn, usersIn } from "../../uses.js";
import { throughViews } from "./shorten-reads.js";
import { rowsLike } from "./tape.js";
import type { Writer } from "./writer.js";

/** What each turn adds to the element at `axes` of a part of the state: `term`, summed over `reduced`. */
interface Addend {
  readonly at: number;
  /** How the turn's sum spells it. */
  readonly source: Expr;
  readonly axes: readonly Axis[];
  readonly reduced: readonly Axis[];
  readonly term: Expr;
  /** The reads in it of what the turn itself computes. */
  readonly factors: readonly Read[];
}

const addendsOf = (sum: Expr): Expr[] => (isOp(sum, add) ? sum.args.flatMap(addendsOf) : [sum]);

const placeAt = ({ axes }: Compute, subscripts: readonly Expr[]): Rewrite =>
  substitution(axes.map(({ index }, at) => [index, subscripts[at]]));

/** `block` is one backward loop, whose first state counts its turns down. It also gives the tapes that it adds. */
export function sumAfterwards(outer: Writer, block: Block): { block: Block; tapes: Value[] } {
  const loop = block.nodes.at(0);
  if (loop?.kind !== "loop") return { block, tapes: [] };
  const all = findAddends(loop);
  const isProduct = ({ axes, factors }: Addend): boolean =>
    axes.filter(({ size }) => size !== ONE).length >= 2 &&
    factors.length > 0 &&
    factors.every(({ args }) => !covers(args, axes));
  const taped = new Set(all.filter(isProduct).flatMap(({ factors }) => factors.map(({ source }) => source)));
  const deferred = all.filter(({ factors }) => factors.every(({ source }) => taped.has(source)));
  if (deferred.length === 0) return { block, tapes: [] };

  const out = outer.inner();
  const [count, left] = [loop.initial[0] as Expr, loop.state[0] as Expr];
  const empty = [...taped].map((factor) => out.zeros(rowsLike(factor, count)));
  const [state, tapes] = [empty.map((tape) => newValue(tape)), empty.map((tape) => newValue(tape))];
  const body = out.inner();
  body.inline(loop.body);
  const results = loop.body.results.map((result, at) => {
    const own = deferred.filter((addend) => addend.at === at);
    if (own.length === 0) return result;
    const sum = loop.body.nodes.find((node) => node.outputs[0] === result) as Compute;
    const rest = addendsOf(sum.results[0]).filter((addend) => !own.some(({ source }) => source === addend));
    return body.fold(
      "sum",
      sum.axes,
      [],
      rest.reduce((a, b) => add(a, b)),
      result as Value,
    );
  });
  const pushed = [...taped].map((factor, at) => {
    const axes = axesOver(factor.shape);
    const updates = {
      axes,
      subscripts: [sub(left, 1), ...indicesOf(axes)],
      guard: TRUE,
      term: read(factor, indicesOf(axes)),
    };
    return body.update("replace", state[at], updates, newValue(state[at]));
  });
  out.nodes.push({
    ...loop,
    initial: [...loop.initial, ...empty],
    state: [...loop.state, ...state],
    body: { nodes: body.nodes, results: [...results, ...pushed] },
    outputs: [...loop.outputs, ...tapes],
  });

  const turn = { index: indexVariable("turn"), size: count };
  const fromTapes = rewriter((part, recur) => {
    if (part === left) return add(turn.index, 1);
    if (part.kind !== "read" || !taped.has(part.source)) return undefined;
    return read(tapes[[...taped].indexOf(part.source)], [turn.index, ...part.args.map(recur)]);
  });
  const totals = new Map<Definition, Value>();
  for (const { at, axes, reduced, term } of deferred) {
    const output = loop.outputs[at] as Value;
    const gain = out.fold("sum", axes, [turn, ...reduced], fromTapes(term), output);
    const soFar = totals.get(output) ?? output;
    totals.set(
      output,
      out.map(output, (indices) => add(read(soFar, indices), read(gain, indices))),
    );
  }
  return {
    block: { nodes: out.nodes, results: block.results.map((result) => totals.get(result as Value) ?? result) },
    tapes,
  };
}

function findAddends(loop: Loop): Addend[] {
  const users = usersIn(loop.body);
  const varying = localsOf(loop);
  const producers = new Map(
    loop.body.nodes.filter((node) => node.kind === "compute").map((node) => [node.outputs[0], node]),
  );
  const direct = throughViews((value) => producers.get(value));
  const isSteady = (exprs: readonly Expr[], but?: Definition): boolean =>
    [...definitionsIn(exprs)].every((use) => isValue(use) || use === but || !varying.has(use));

  return loop.state.flatMap((carried, at) => {
    const sum = producers.get(loop.body.results[at] as Value);
    const isOnlyUser = (value: Definition, user: Node | Block): boolean =>
      users.get(value)?.every((one) => one === user) ?? false;
    if (!sum || sum.folds.length > 0 || !isOnlyUser(carried, sum) || !isOnlyUser(sum.outputs[0], loop.body)) return [];
    const addends = addendsOf(sum.results[0]);
    const ofState = addends.filter((addend) => definitionsIn([addend]).has(carried));
    const unchanged = read(carried as Value, indicesOf(sum.axes));
    if (ofState.length !== 1 || ofState[0] !== unchanged || !isSteady(sizesOf(sum.axes))) return [];
    return addends.flatMap((source): Addend[] => {
      const found = direct(source);
      const node = found.kind === "read" ? producers.get(found.source) : undefined;
      if (!node || node.folds.some(({ combiner, total }) => combiner !== "sum" || total !== node.results[0])) return [];
      const term = direct(placeAt(node, found.args)(node.folds.at(0)?.term ?? node.results[0]));
      const factors = readsIn([term]).filter((factor) => varying.has(factor.source));
      const sizes = [...sizesOf(node.reduced), ...factors.flatMap((factor) => factor.source.shape)];
      if (!sizes.every(({ onHost }) => onHost) || !isSteady(sizes) || !isSteady([term], loop.state[0])) return [];
      return [{ at, source, axes: sum.axes, reduced: node.reduced, term, factors }];
    });
  });
}
