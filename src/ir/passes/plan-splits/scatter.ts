/** Plans a scatter: how updates that one rank computes reach the rank that owns their element. */
import { baseOf } from "../../analysis/updates.js";
import { type PlainCombiner, combine, identityOf } from "../../combiner.js";
import { bytesOf } from "../../dtype.js";
import { type Expr, FALSE, ONE, TRUE, constant, read } from "../../expr.js";
import { type Axis, type Scatter, type Value, axesOver, indicesOf, newValue, sizesOf } from "../../graph.js";
import { RANKS, add, mul, select, shardOf, sub, when, within } from "../../ops/index.js";
import { productOf, sumOf } from "../../polynomial.js";
import { dependsOn } from "../../traverse.js";
import { type Strategy, bytesIn, fetchCost, followCheapest, splitCandidates, splitReads } from "./choose.js";
import { combinePartials, planCompute } from "./compute.js";
import { request, resolveLookups, route, unlessEmpty } from "./lookups.js";
import { type Layout, type Plan, partOf, privateLike } from "./plan.js";
import { RowKey } from "./row-key.js";
import { type Share, ownersShare, progressionOf, shareOut, standardShare } from "./shares.js";
import { fetchOperands } from "./windows.js";

type Updates = Pick<Scatter, "axes" | "subscripts" | "guard" | "term">;
type Target = Pick<Scatter, "targetAxes" | "initial">;

export function planScatter(plan: Plan, node: Scatter): void {
  const [output] = node.outputs;
  const layout = output.split ?? axisNumber(node.targetAxes, splitCandidates(plan, [node.initial], node.targetAxes)[0]);
  const owners = layout === null ? undefined : ownersShare(node.subscripts[layout], output.shape[layout], node.axes);
  // The target of an assignment stays where it is, so that no more travels than is written.
  if (writesSlice(node) && (owners || baseOf(node))) return scatterInPlace(plan, node, layout, owners);

  const exprs = [...node.subscripts, node.guard, node.term];
  const reads = splitReads(plan, exprs);
  const strategies = splitCandidates(plan, exprs, node.axes).flatMap((split): Strategy[] => {
    const moved = fetchCost(reads, split);
    const aligned = alignedAxis(node, split);
    const resplit: Strategy = {
      cost: add(moved, layout === null || layout === aligned ? 0 : bytesIn(output)),
      write: (inside) => scatterInPlace(inside, node, aligned, standardShare(split)),
    };
    if (aligned !== null) return [resplit];
    const partial: Strategy = {
      cost: add(moved, mul(bytesIn(output), RANKS)),
      write: (inside) => combineWholeTargets(inside, node, layout, split),
    };
    const routed: Strategy = {
      cost: add(moved, mul(productOf(sizesOf(node.axes)), bytesOf(output.dtype))),
      write: (inside) => sendToOwners(inside, node, layout as number, split),
    };
    const canRoute = layout !== null && (node.combiner !== "replace" || writesWholeRows(node, layout));
    return [...(node.combiner === "replace" ? [] : [partial]), ...(canRoute ? [routed] : [])];
  });
  const along = node.axes.find(({ index }) => owners?.spans.has(index));
  const byOwners: Strategy = {
    cost: along ? fetchCost(reads, along) : sumOf(reads.map(({ read }) => bytesIn(read.source))),
    write: (inside) => scatterInPlace(inside, node, layout, owners),
  };
  followCheapest(plan, owners || strategies.length === 0 ? [byOwners, ...strategies] : strategies, output, layout);
}

/** Whether the updates fill a box with steps, one to an element. */
function writesSlice({ subscripts, axes }: Scatter): boolean {
  const progressions = subscripts.map((subscript) => progressionOf(subscript, axes));
  const isUsed = (axis: Axis): boolean => progressions.some((progression) => progression?.axis === axis);
  return !progressions.includes(undefined) && axes.every((axis) => axis.size === ONE || isUsed(axis));
}

const axisNumber = (axes: readonly Axis[], axis?: Axis): Layout => (axis ? axes.indexOf(axis) : null);

/** The axis of the target that runs along with this axis of the updates, if there is one. */
function alignedAxis({ subscripts, targetAxes }: Scatter, { index, size }: Axis): Layout {
  const found = subscripts.findIndex((subscript, axis) => subscript === index && targetAxes[axis].size === size);
  return found < 0 ? null : found;
}

/** Whether a row of the target that is written at all is written whole. */
function writesWholeRows(node: Scatter, axis: number): boolean {
  const key = new RowKey(node.outputs[0].shape, node.subscripts, axis);
  const inner = key.inner([...node.subscripts.keys()]);
  const picksRow = ({ index }: Axis): boolean => dependsOn(key.row, index) || dependsOn(node.guard, index);
  return inner.every((at) => node.axes.some((one) => alignedAxis(node, one) === at && !picksRow(one)));
}

/** This rank's share of the updates, on operands that are fetched for it. Subscripts still count in the whole target. */
function localUpdates(plan: Plan, { axes, subscripts, guard, term }: Updates, share: Share): Updates {
  const guarded = [term, ...subscripts].map((expr) => when(guard, expr, constant(0, expr.type)));
  const evaluated = [guard, ...guarded].map((expr) => unlessEmpty(axes, expr));
  const direct = [guard, term, ...subscripts].map(resolveLookups(plan, evaluated, axes, share));
  const [ownGuard, ownTerm, ...ownSubscripts] = direct.map(fetchOperands(plan, direct, axes, share));
  return onlyIf(share.onlyIf, {
    axes: shareOut(axes, share),
    guard: ownGuard,
    term: ownTerm,
    subscripts: ownSubscripts,
  });
}

/** No updates unless a condition of the host holds. An empty axis says so without a guard, which would mask vectors. */
function onlyIf(condition: Expr, updates: Updates): Updates {
  const { axes, guard } = updates;
  const at = axes.findIndex(({ size }) => size !== ONE);
  if (at < 0) return { ...updates, guard: when(condition, guard, FALSE) };
  return { ...updates, axes: axes.with(at, { ...axes[at], size: select(condition, axes[at].size, 0) }) };
}

/** A stored target is read as this rank's part even if there is a whole copy, so that it can be updated in place. */
function localTarget(plan: Plan, node: Scatter, layout: Layout): Target {
  const { targetAxes, initial } = node;
  const share = standardShare(layout === null ? undefined : targetAxes[layout]);
  const own = shareOut(targetAxes, share);
  const stored = baseOf(node);
  if (stored) {
    const part = plan.inLayout(stored, layout, "every rank updates all of it");
    return { targetAxes: own, initial: read(part, indicesOf(own)) };
  }
  const direct = resolveLookups(plan, [unlessEmpty(targetAxes, initial)], targetAxes, share)(initial);
  return { targetAxes: own, initial: fetchOperands(plan, [direct], targetAxes, share)(direct) };
}

const emptyTarget = ({ dtype, shape }: Value, combiner: Scatter["combiner"]): Target => ({
  targetAxes: axesOver(shape, "pq"),
  initial: combiner === "replace" ? constant(0, dtype) : identityOf(combiner, dtype),
});

/** No update travels: those of a `share` land in this rank's part. Without one, each rank runs all and keeps its own. */
function scatterInPlace(plan: Plan, node: Scatter, layout: Layout, share?: Share): void {
  const [output] = node.outputs;
  const updates = localUpdates(plan, node, share ?? standardShare());
  let { subscripts, guard } = updates;
  if (layout !== null) {
    const { start, length } = shardOf(output.shape[layout]);
    subscripts = subscripts.with(layout, sub(subscripts[layout], start));
    if (!share) guard = when(guard, within(subscripts[layout], length), FALSE);
  }
  const target = localTarget(plan, node, layout);
  plan.nodes.push({
    ...node,
    ...target,
    ...updates,
    subscripts,
    guard,
    outputs: [plan.hold(output, partOf(output, layout))],
  });
}

/** Each rank scatters into a target of its own, and those are combined. */
function combineWholeTargets(plan: Plan, node: Scatter, layout: Layout, split: Axis): void {
  const [output] = node.outputs;
  const combiner = node.combiner as PlainCombiner;
  const [partial, combined] = [privateLike(output), newValue(output)];
  const updates = localUpdates(plan, node, standardShare(split));
  plan.nodes.push({ ...node, ...emptyTarget(output, combiner), ...updates, outputs: [partial] });
  plan.hold(combined, combinePartials(plan, combiner, partial, combined, layout));
  const results = [combine(combiner, node.initial, read(combined, indicesOf(node.targetAxes)))];
  const { targetAxes: axes, outputs, positions } = node;
  planCompute(plan, { kind: "compute", axes, reduced: [], folds: [], results, outputs, positions }, layout);
}

/** Each rank combines its updates into the distinct rows that they name, and sends those to their owners. */
function sendToOwners(plan: Plan, node: Scatter, axis: number, split: Axis): void {
  const [output] = node.outputs;
  const share = standardShare(split);
  const key = new RowKey(output.shape, node.subscripts, axis);
  const { position, count, wanted, asked } = request(plan, key, unlessEmpty(node.axes, node.guard), node.axes, share);
  const rows = privateLike(output, { shape: [count, ...key.inner(output.shape)] });
  const updates = localUpdates(plan, { ...node, subscripts: [position, ...key.inner(node.subscripts)] }, share);
  plan.nodes.push({ ...node, ...emptyTarget(rows, node.combiner), ...updates, outputs: [rows] });

  const arrived = route(plan, rows, asked, wanted.shape[0]);
  const axes = axesOver(arrived.shape);
  const [row, ...rest]: Expr[] = indicesOf(axes);
  plan.nodes.push({
    ...node,
    ...localTarget(plan, node, axis),
    axes,
    subscripts: key.locate(read(wanted, [row]), rest),
    guard: TRUE,
    term: read(arrived, [row, ...rest]),
    outputs: [plan.hold(output, partOf(output, axis))],
  });
}
