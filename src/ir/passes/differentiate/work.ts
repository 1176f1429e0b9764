/** The derivatives of compute, scan and scatter nodes by their terms. */
import type { PlainCombiner } from "../../combiner.js";
import { type Expr, TRUE, cast, constant, read } from "../../expr.js";
import { type Axis, type Compute, type Scan, type Scatter, type Value, type Work, indicesOf } from "../../graph.js";
import { and, div, equal, mul, select, sub, when } from "../../ops/index.js";
import { dependsOn, substitute } from "../../traverse.js";
import type { Writer } from "./writer.js";

/** At each point of `domain`, `adjoint` is the derivative by `term`. `stored` is a cheaper way to the term's value. */
export interface Seed {
  readonly domain: readonly Axis[];
  readonly term: Expr;
  readonly adjoint: Expr;
  readonly stored?: Expr;
}

/** `adjoint` is the derivative by the node's output. */
export function seedsOf(out: Writer, node: Work, adjoint: Value): Seed[] {
  if (node.kind === "scatter") return scatterSeeds(out, node, adjoint);
  if (node.kind === "scan") return [{ domain: node.axes, term: node.term, adjoint: byScanned(out, node, adjoint) }];
  const at = indicesOf(node.axes);
  const [gain, stored] = [read(adjoint, at), read(node.outputs[0], at)];
  if (node.folds.length === 0) return [{ domain: node.axes, term: node.results[0], adjoint: gain, stored }];
  return [{ domain: [...node.axes, ...node.reduced], term: node.folds[0].term, adjoint: byFolded(out, node, gain) }];
}

function byFolded(out: Writer, { axes, reduced, folds: [{ combiner, term }], outputs }: Compute, gain: Expr): Expr {
  if (combiner === "sum") return gain;
  const at = indicesOf(axes);
  const folded = (how: PlainCombiner, other: Expr): Expr => read(out.fold(how, axes, reduced, other, outputs[0]), at);
  const total = read(outputs[0], at);
  if (combiner !== "prod") {
    // Equal extremes share the derivative.
    const isExtreme = equal(term, total);
    const each = out.fold("sum", axes, [], div(gain, folded("sum", cast(isExtreme, term.type))), outputs[0]);
    return select(isExtreme, read(each, at), 0);
  }
  // The product of the other terms, without dividing by zero.
  const isZero = equal(term, 0);
  const [zeros, nonzero] = [folded("sum", cast(isZero, "int64")), select(isZero, 1, term)];
  const atZero = select(equal(zeros, 1), folded("prod", nonzero), 0);
  return mul(gain, select(isZero, atZero, div(total, nonzero)));
}

function byScanned(out: Writer, { axes, along, combiner, term, outputs: [output] }: Scan, adjoint: Value): Expr {
  const at: Expr[] = indicesOf(axes);
  const { index, size } = axes[along];
  const running = (how: PlainCombiner, other: Expr): Expr => read(out.scan(how, axes, along, other, output), at);
  const flipped = (expr: Expr): Expr => substitute(expr, index, sub(sub(size, 1), index));
  const sumFromHereOn = (other: Expr): Expr => flipped(running("sum", flipped(other)));
  const [gain, total] = [read(adjoint, at), read(output, at)];
  if (combiner === "sum") return sumFromHereOn(gain);
  if (combiner === "prod") {
    const isZero = equal(term, 0);
    const isFirstZero = and(isZero, equal(running("sum", cast(isZero, "int64")), 1));
    const atFirstZero = sumFromHereOn(mul(gain, running("prod", select(isFirstZero, 1, term))));
    return select(isFirstZero, atFirstZero, div(sumFromHereOn(mul(gain, total)), select(isZero, 1, term)));
  }
  const winner = cast(running("max", select(equal(term, total), cast(index, "int64"), 0)), "index");
  return read(out.scatter("sum", output, { axes, subscripts: at.with(along, winner), guard: TRUE, term: gain }), at);
}

/** The cotangent is read at the updates before it is erased there, so that it can be erased in place. */
function scatterSeeds(out: Writer, node: Scatter, adjoint: Value): Seed[] {
  const { axes, targetAxes, subscripts, guard, combiner, term } = node;
  if (combiner !== "sum" && combiner !== "replace") out.refuse(`a scatter that combines by ${combiner}`);
  const split =
    adjoint.split === null ? -1 : axes.findIndex(({ index }) => dependsOn(subscripts[adjoint.split ?? 0], index));
  const like = { ...node.outputs[0], split: split < 0 ? null : split };
  const atUpdates = out.fold("sum", axes, [], when(guard, read(adjoint, subscripts), 0), like);
  const erased = { axes, subscripts, guard, term: constant(0, term.type) };
  const surviving = combiner === "sum" ? adjoint : out.scatter("replace", adjoint, erased, adjoint);
  return [
    { domain: targetAxes, term: node.initial, adjoint: read(surviving, indicesOf(targetAxes)) },
    { domain: axes, term: when(guard, term, 0), adjoint: read(atUpdates, indicesOf(axes)) },
  ];
}
