/**
 * The transpose of a read: each element's sum of the shares that name it. Where the subscripts can be solved for the
 * indices, that is a compute node again, so the derivative of a product is a product and that of a convolution a
 * convolution. Otherwise it is a scatter.
 */
import { type Expr, ONE, TRUE, type Variable, ZERO, constantOf } from "../../expr.js";
import { type Axis, type Value, axesOver } from "../../graph.js";
import * as op from "../../ops/index.js";
import { isOp } from "../../scalar-op.js";
import { dependsOn, readsIn, strideOf, substitution } from "../../traverse.js";
import { flattenRagged } from "./ragged.js";
import type { Share } from "./scalar.js";
import type { Updates, Writer } from "./writer.js";

export function transposeRead(out: Writer, domain: readonly Axis[], { read, adjoint, guard }: Share): Value {
  const place = substitution(domain.filter(({ size }) => size === ONE).map(({ index }) => [index, ZERO]));
  const updates = flattenRagged(out, {
    axes: domain.filter(({ size }) => size !== ONE).map(({ index, size }) => ({ index, size: place(size) })),
    subscripts: read.args.map(place),
    guard: place(guard),
    term: place(adjoint),
  });
  return gather(out, read.source, updates) ?? out.scatter("sum", read.source, updates);
}

/** The values that some indices must have for a subscript to name an element, and whether they are in range. */
interface Solution {
  readonly values: readonly (readonly [Variable, Expr])[];
  readonly holds: Expr;
}

function gather(out: Writer, target: Value, { axes, subscripts, guard, term }: Updates): Value | undefined {
  if (readsIn(subscripts).length > 0) return undefined;
  const targetAxes = axesOver(target.shape, "pquv");
  const openIn = (subscript: Expr, among: readonly Axis[]): Axis[] =>
    among.filter(({ index }) => dependsOn(subscript, index));
  const simplestFirst = [...subscripts.keys()].sort(
    (a, b) => openIn(subscripts[a], axes).length - openIn(subscripts[b], axes).length,
  );

  let [open, holds, place] = [axes, TRUE, (expr: Expr): Expr => expr];
  const guarded: Variable[] = [];
  for (const axis of simplestFirst) {
    const subscript = place(subscripts[axis]);
    const solution = solve(out, subscript, targetAxes[axis], openIn(subscript, open));
    if (!solution) return undefined;
    const [earlier, next] = [place, substitution(solution.values)];
    place = (expr) => next(earlier(expr));
    holds = op.and(next(holds), solution.holds);
    open = open.filter(({ index }) => !solution.values.some(([solved]) => solved === index));
    if (solution.holds !== TRUE) guarded.push(...solution.values.map(([solved]) => solved));
  }

  // In a sum of products the guard goes to the factor that needs it, and the node stays shaped like a product.
  const isPlain = (factor: Expr): boolean => factor.kind === "read" && !guarded.some((at) => dependsOn(factor, at));
  const isProduct = open.length > 0 && guard === TRUE && isOp(term, op.mul) && isPlain(term.args[1]);
  const body = isProduct
    ? op.mul(op.when(holds, place(term.args[0]), 0), place(term.args[1]))
    : op.when(holds, place(op.when(guard, term, 0)), 0);
  return out.fold("sum", targetAxes, open, body, target);
}

/** Solves `subscript = wanted.index` for the first of the open indices that it is linear in. */
function solve(out: Writer, subscript: Expr, wanted: Axis, open: readonly Axis[]): Solution | undefined {
  const covers = (length: Expr): boolean => out.resolve(length) === out.resolve(wanted.size);
  if (open.length === 0) {
    return { values: [], holds: subscript === ZERO && covers(ONE) ? TRUE : op.equal(subscript, wanted.index) };
  }
  const strideIn = ({ index }: Axis): number => constantOf(strideOf(subscript, index) ?? ZERO) ?? 0;
  const axis = open.find((one) => strideIn(one) !== 0);
  if (!axis) return undefined;
  const [stride, step] = [strideIn(axis), Math.abs(strideIn(axis))];
  // Windows that do not overlap: an element is in one at most, so its place there is solved for as well.
  const inner = open.find((one) => stride > 1 && strideIn(one) === 1 && (constantOf(one.size) ?? Infinity) <= stride);
  const offset = op.sub(op.sub(subscript, op.mul(axis.index, stride)), inner?.index ?? ZERO);
  const distance = op.mul(op.sub(wanted.index, offset), Math.sign(stride));
  const [length, rest] = [op.mul(axis.size, step), op.remainder(distance, step)];
  const isInside = distance === wanted.index && covers(length) ? TRUE : op.within(distance, length);
  return {
    values: [[axis.index, op.floordiv(distance, step)], ...(inner ? [[inner.index, rest] as const] : [])],
    holds: op.and(isInside, op.less(rest, inner?.size ?? ONE)),
  };
}
