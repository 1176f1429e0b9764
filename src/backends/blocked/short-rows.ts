/** Makes the rows of a shifted nest longer, since each piece of a row has a fixed cost. */
import { type Expr, ZERO, constantOf, int } from "../../ir/expr.js";
import { add, lessEqual, mul, sub } from "../../ir/ops/index.js";
import { dependsOn, strideOf, substitution } from "../../ir/traverse.js";
import { comparisonsIn, marginOf } from "../guards.js";
import { type Nest, coalesce, expressionsIn, loadsIn, mapNest } from "../nest.js";

/** A last axis that is known to be this short is written out, if the loads differ along it. */
const MAX_UNROLLED = 16;

export const readsItsOutput = (nest: Nest): boolean =>
  loadsIn(expressionsIn(nest)).some(({ memory }) => nest.stores.some((store) => store.memory.id === memory.id));

/** Like `coalesce`, but shifts do not stop it. */
export function withLongRows(given: Nest): Nest {
  const nest = coalesce(given);
  // A row that reads what an earlier one stored, as in a scan, must not share a vector with it.
  if (nest.folds.length > 0 || nest.axes.length < 2 || readsItsOutput(nest)) return nest;
  const longer = joinedAcrossShifts(nest) ?? unrolled(nest);
  return longer ? withLongRows(longer) : nest;
}

/** Where only whole rows are shifted, `i < a` is `i * n + j < a * n`, and so the two loops may be one. */
function joinedAcrossShifts(nest: Nest): Nest | undefined {
  const [outer, inner] = nest.axes.slice(-2);
  const scaled = comparisonsIn(expressionsIn(nest)).flatMap((comparison): [Expr, Expr][] => {
    const margin = marginOf(comparison);
    const slope = margin && constantOf(strideOf(margin, outer.index) ?? ZERO);
    if (!margin || dependsOn(margin, inner.index) || (slope !== 1 && slope !== -1)) return [];
    const within = slope > 0 ? inner.index : sub(sub(inner.end, 1), inner.index);
    return [[comparison, lessEqual(0, add(mul(margin, inner.end), within))]];
  });
  if (scaled.length === 0 || inner.start !== ZERO) return undefined;
  const joined = coalesce(mapNest(nest, substitution(scaled)));
  return joined.axes.some(({ index }) => index === outer.index) ? undefined : joined;
}

/** What is stacked along a short last axis becomes a store for each part. */
function unrolled(nest: Nest): Nest | undefined {
  const { index, start, end } = nest.axes[nest.axes.length - 1];
  const length = constantOf(end) ?? Infinity;
  if (start !== ZERO || length < 1 || length > MAX_UNROLLED) return undefined;
  if (!comparisonsIn(expressionsIn(nest)).some((comparison) => dependsOn(comparison, index))) return undefined;
  const stores = Array.from({ length }, (_, at) => mapNest(nest, substitution([[index, int(at)]])).stores);
  return { ...nest, axes: nest.axes.slice(0, -1), stores: stores.flat() };
}
