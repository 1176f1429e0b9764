/**
 * The transpose of a read: each element's sum of the shares that name it. Where the subscripts can be solved for the
 * indices, that is a compute node again, so the derivative of a product is a product and that of a convolution a
 * convolution. Otherwise, and where the read takes only a small part of its tensor, it is a scatter into the cotangent
 * so far, which costs what the read did.
 */
import { type Expr, ONE, TRUE, type Variable, ZERO, constantOf, int, read } from "../../expr.js";
import { type Axis, type Value, axesOver, indicesOf, newValue } from "../../graph.js";
import * as op from "../../ops/index.js";
import { isOp } from "../../scalar-op.js";
import { type Rewrite, dependsOn, readsIn, strideOf, substitution, variablesIn } from "../../traverse.js";
import type { Cotangents } from "./cotangents.js";
import { isOneToOne } from "./lineage.js";
import { flattenRagged } from "./ragged.js";
import { type Share, andThen } from "./scalar.js";
import type { Updates, Writer } from "./writer.js";

/** Stands for the sizes that are not known, in telling whether a slice is most of its tensor. */
const TYPICAL_SIZE = int(1024);

/** Adds the share to the cotangent of the tensor that is read. */
export function transposeRead(out: Writer, domain: readonly Axis[], share: Share, cotangents: Cotangents): void {
  const { read: site, adjoint, guard } = share;
  const { source } = site;
  const place = substitution(domain.filter(({ size }) => size === ONE).map(({ index }) => [index, ZERO]));
  const updates = flattenRagged(out, {
    axes: domain.filter(({ size }) => size !== ONE).map(({ index, size }) => ({ index, size: place(size) })),
    subscripts: site.args.map(place),
    guard: place(guard),
    term: place(adjoint),
  });
  const isPart = takesSmallPart(out, source, updates);
  const whole = isPart ? undefined : gather(out, source, updates);
  if (whole) return cotangents.add(source, whole);
  const distinct = isPart ? foldRepeats(out, updates) : updates;
  const soFar = cotangents.take(source);
  cotangents.add(source, out.scatter(!soFar && isOneToOne(distinct) ? "replace" : "sum", source, distinct, soFar));
}

/** Whether the read is of one index on some axis, or of a slice that may be less than half of one. */
function takesSmallPart(out: Writer, source: Value, { axes, subscripts, guard }: Updates): boolean {
  const shape = source.shape.map(out.resolve);
  const typical = substitution(
    shape.flatMap((size) => [...variablesIn(size)].map((open) => [open, TYPICAL_SIZE] as const)),
  );
  return subscripts.some((subscript, axis) => {
    if (shape[axis] === ONE) return false;
    const along = axes.filter(({ index }) => dependsOn(subscript, index));
    if (along.length !== 1 || guard !== TRUE) return along.length === 0;
    const length = out.resolve(along[0].size);
    return length !== shape[axis] && typical(op.lessEqual(shape[axis], op.mul(length, 2))) !== TRUE;
  });
}

/** Sums the updates over the axes that their subscripts do not depend on, so that a product stays one. */
function foldRepeats(out: Writer, updates: Updates): Updates {
  const { axes, subscripts, guard, term } = updates;
  const kept = axes.filter(({ index }) => [...subscripts, guard].some((expr) => dependsOn(expr, index)));
  if (kept.length === axes.length) return updates;
  const repeats = axes.filter((axis) => !kept.includes(axis));
  // Without any repeat, nothing is read, and the subscripts may be out of range.
  const isRead = op.allOf(repeats.map(({ size }) => op.less(0, size)));
  const sums = out.fold("sum", kept, repeats, op.when(guard, term, 0));
  return { axes: kept, subscripts, guard: andThen(isRead, guard), term: read(sums, indicesOf(kept)) };
}

/** The values that some indices must have for a subscript to name an element, and whether they are in range. */
interface Solution {
  readonly values: readonly (readonly [Variable, Expr])[];
  readonly holds: Expr;
  readonly slide?: Slide;
}

/** `distance = step * axis.index + inner.index` */
interface Slide {
  readonly axis: Axis;
  readonly inner?: Axis;
  readonly step: number;
  readonly distance: Expr;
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
  const slides: (Slide | undefined)[] = [];
  for (const axis of simplestFirst) {
    const subscript = place(subscripts[axis]);
    const found = solve(out, subscript, targetAxes[axis], openIn(subscript, open));
    if (!found) return undefined;
    const [earlier, next] = [place, substitution(found.values)];
    place = (expr) => next(earlier(expr));
    holds = op.and(next(holds), found.holds);
    open = open.filter(({ index }) => !found.values.some(([solved]) => solved === index));
    if (found.holds === TRUE) continue;
    guarded.push(...found.values.map(([solved]) => solved));
    slides.push(found.values.length === 1 ? found.slide : undefined);
  }

  // In a sum of products the guard goes to the factor that needs it, and the node stays shaped like a product.
  const isPlain = (factor: Expr): boolean => factor.kind === "read" && !guarded.some((at) => dependsOn(factor, at));
  if (open.length === 0 || guard !== TRUE || !isOp(term, op.mul) || !isPlain(term.args[1])) {
    return out.fold("sum", targetAxes, open, op.when(holds, place(op.when(guard, term, 0)), 0), target);
  }
  const [gain, factor] = term.args.map(place);
  const source =
    holds === TRUE ? gain : (padded(out, term.args[0], slides, targetAxes, open, place) ?? op.when(holds, gain, 0));
  const lastPlace = ({ index }: Axis): number => source.args.findLastIndex((subscript) => dependsOn(subscript, index));
  const inMemoryOrder = source.kind === "read" ? open.toSorted((a, b) => lastPlace(a) - lastPlace(b)) : open;
  return out.fold("sum", targetAxes, inMemoryOrder, op.mul(source, factor), target);
}

/**
 * A read of a copy of the gain with zeros around and between its elements, over which a window slides without guards.
 * `slides` has all the solutions that have any.
 */
function padded(
  out: Writer,
  gain: Expr,
  slides: readonly (Slide | undefined)[],
  targetAxes: readonly Axis[],
  open: readonly Axis[],
  place: Rewrite,
): Expr | undefined {
  if (gain.kind !== "read" || !slides.every((slide) => slide && gain.args.includes(slide.axis.index))) return undefined;
  const parts = gain.args.map((subscript, at) => {
    const slide = slides.find((one) => one?.axis.index === subscript);
    if (!slide) return { size: gain.source.shape[at], subscript: place(subscript) };
    const distance = place(slide.distance);
    const [low, high] = [-1, 1].map((side) => extreme(distance, [...targetAxes, ...open], side));
    return (
      low && high && { slide, low, size: op.maximum(op.add(op.sub(high, low), 1), 0), subscript: op.sub(distance, low) }
    );
  });
  if (!parts.every((part) => part !== undefined)) return undefined;
  const like = newValue({ ...gain.source, shape: parts.map(({ size }) => size) });
  const copy = out.map(like, (at) => {
    const places = parts.map(({ slide, low }, axis) => {
      if (!slide) return { subscript: at[axis], holds: TRUE };
      const { values, holds } = solution({ ...slide, distance: op.add(at[axis], low) }, false);
      return { subscript: values[0][1], holds };
    });
    return op.when(
      op.allOf(places.map(({ holds }) => holds)),
      read(
        gain.source,
        places.map(({ subscript }) => subscript),
      ),
      0,
    );
  });
  return read(
    copy,
    parts.map(({ subscript }) => subscript),
  );
}

/** The least (-1) or greatest (1) value of a linear expression over these axes. */
function extreme(expr: Expr, axes: readonly Axis[], side: number): Expr | undefined {
  const slope = (index: Variable): number => constantOf(strideOf(expr, index) ?? index) ?? NaN;
  if (axes.some(({ index }) => Number.isNaN(slope(index)))) return undefined;
  return substitution(axes.map(({ index, size }) => [index, slope(index) * side > 0 ? op.sub(size, 1) : ZERO]))(expr);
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
  return solution({ axis, inner, step, distance }, distance === wanted.index && covers(op.mul(axis.size, step)));
}

function solution(slide: Slide, isInside: boolean): Solution {
  const { axis, inner, step, distance } = slide;
  const rest = op.remainder(distance, step);
  return {
    values: [[axis.index, op.floordiv(distance, step)], ...(inner ? [[inner.index, rest] as const] : [])],
    holds: op.and(isInside ? TRUE : op.within(distance, op.mul(axis.size, step)), op.less(rest, inner?.size ?? ONE)),
    slide,
  };
}
