/** Plans a scatter: how updates that one rank computes reach the rank that owns their element. */
import { type PlainCombiner, combine, identityOf } from "../../combiner.js";
import { bytesOf } from "../../dtype.js";
import { type Expr, FALSE, TRUE, ZERO, cast, constant, read } from "../../expr.js";
import { type Axis, type Scatter, type Value, axesOver, indicesOf, newValue, sizesOf } from "../../graph.js";
import { RANKS, add, mul, shardOf, sub, when, within } from "../../ops/index.js";
import { productOf } from "../../polynomial.js";
import { dependsOn } from "../../traverse.js";
import { type Strategy, bytesIn, fetchCost, followCheapest, splitCandidates, splitReads } from "./choose.js";
import { combinePartials, planCompute } from "./compute.js";
import { request, resolveLookups, route } from "./lookups.js";
import { type Layout, type Plan, partOf, privateLike } from "./plan.js";
import { fetchOperands, shareOut, sharesOf } from "./windows.js";

type Updates = Pick<Scatter, "axes" | "subscripts" | "guard" | "term">;
type Target = Pick<Scatter, "targetAxes" | "initial">;

export function planScatter(plan: Plan, node: Scatter): void {
  const [output] = node.outputs;
  const exprs = [...node.subscripts, node.guard, node.term];
  const layout = output.split ?? axisNumber(node.targetAxes, splitCandidates(plan, [node.initial], node.targetAxes)[0]);
  const strategies = splitCandidates(plan, exprs, node.axes).flatMap((split): Strategy[] => {
    const moved = fetchCost(splitReads(plan, exprs), split);
    const aligned = alignedAxis(node, split);
    if (aligned !== null) return [{ cost: moved, write: (inside) => scatterInPlace(inside, node, aligned, split) }];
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
  const everywhere: Strategy = { cost: ZERO, write: (inside) => scatterInPlace(inside, node, layout) };
  followCheapest(plan, strategies.length > 0 ? strategies : [everywhere], output, layout);
}

const axisNumber = (axes: readonly Axis[], axis?: Axis): Layout => (axis ? axes.indexOf(axis) : null);

/** The axis of the target that runs along with this axis of the updates, if there is one. */
function alignedAxis({ subscripts, targetAxes }: Scatter, { index, size }: Axis): Layout {
  const found = subscripts.findIndex((subscript, axis) => subscript === index && targetAxes[axis].size === size);
  return found < 0 ? null : found;
}

/** Whether a row of the target that is written at all is written whole. */
function writesWholeRows(node: Scatter, axis: number): boolean {
  const inner = node.axes.filter((one) => alignedAxis(node, one) !== null && alignedAxis(node, one) !== axis);
  const picksRow = ({ index }: Axis): boolean =>
    dependsOn(node.subscripts[axis], index) || dependsOn(node.guard, index);
  return inner.length === node.subscripts.length - 1 && !inner.some(picksRow);
}

/** This rank's share of the updates, on operands that are fetched for it. Subscripts still count in the whole target. */
function localUpdates(plan: Plan, { axes, subscripts, guard, term }: Updates, split?: Axis): Updates {
  const guarded = [term, ...subscripts].map((expr) => when(guard, expr, constant(0, expr.type)));
  const direct = [guard, term, ...subscripts].map(resolveLookups(plan, [guard, ...guarded], axes, split));
  const [ownGuard, ownTerm, ...ownSubscripts] = direct.map(fetchOperands(plan, direct, axes, sharesOf(split)));
  return { axes: shareOut(axes, sharesOf(split)), guard: ownGuard, term: ownTerm, subscripts: ownSubscripts };
}

function localTarget(plan: Plan, { targetAxes, initial }: Scatter, layout: Layout): Target {
  const split = layout === null ? undefined : targetAxes[layout];
  const direct = resolveLookups(plan, [initial], targetAxes, split)(initial);
  const own = fetchOperands(plan, [direct], targetAxes, sharesOf(split))(direct);
  return { targetAxes: shareOut(targetAxes, sharesOf(split)), initial: own };
}

const emptyTarget = ({ dtype, shape }: Value, combiner: Scatter["combiner"]): Target => ({
  targetAxes: axesOver(shape, "pq"),
  initial: combiner === "replace" ? constant(0, dtype) : identityOf(combiner, dtype),
});

/** No update travels: either each lands on the rank that computes it, or all ranks compute all and keep their own. */
function scatterInPlace(plan: Plan, node: Scatter, layout: Layout, split?: Axis): void {
  const [output] = node.outputs;
  const updates = localUpdates(plan, node, split);
  let { subscripts, guard } = updates;
  if (layout !== null) {
    const { start, length } = shardOf(output.shape[layout]);
    subscripts = subscripts.with(layout, sub(subscripts[layout], start));
    if (!split) guard = when(guard, within(subscripts[layout], length), FALSE);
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
  const updates = localUpdates(plan, node, split);
  plan.nodes.push({ ...node, ...emptyTarget(output, combiner), ...updates, outputs: [partial] });
  plan.hold(combined, combinePartials(plan, combiner, partial, combined, layout));
  const results = [combine(combiner, node.initial, read(combined, indicesOf(node.targetAxes)))];
  const { targetAxes: axes, outputs, positions } = node;
  planCompute(plan, { kind: "compute", axes, reduced: [], folds: [], results, outputs, positions }, layout);
}

/** Each rank combines its updates into the distinct rows that they name, and sends those to their owners. */
function sendToOwners(plan: Plan, node: Scatter, axis: number, split: Axis): void {
  const [output] = node.outputs;
  const { position, count, wanted, asked } = request(
    plan,
    node.subscripts[axis],
    node.guard,
    output.shape[axis],
    node.axes,
    split,
  );
  const rows = privateLike(output, { shape: [count, ...output.shape.toSpliced(axis, 1)] });
  const updates = localUpdates(plan, { ...node, subscripts: [position, ...node.subscripts.toSpliced(axis, 1)] }, split);
  plan.nodes.push({ ...node, ...emptyTarget(rows, node.combiner), ...updates, outputs: [rows] });

  const arrived = route(plan, rows, asked, wanted.shape[0]);
  const axes = axesOver(arrived.shape);
  const [row, ...rest]: Expr[] = indicesOf(axes);
  plan.nodes.push({
    ...node,
    ...localTarget(plan, node, axis),
    axes,
    subscripts: rest.toSpliced(axis, 0, cast(read(wanted, [row]), "index")),
    guard: TRUE,
    term: read(arrived, [row, ...rest]),
    outputs: [plan.hold(output, partOf(output, axis))],
  });
}
