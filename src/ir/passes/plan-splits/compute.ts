/** Plans compute and scan nodes: what follows from the index that is split. */
import { type PlainCombiner, combine, identityOf, isPlain } from "../../combiner.js";
import { type Expr, ZERO, cast, constant, int, read, sizeVariable, variable } from "../../expr.js";
import { type Axis, type Compute, type Scan, type Value, indicesOf, sizesOf } from "../../graph.js";
import { offsetOf, productOf } from "../../polynomial.js";
import { mapNode } from "../../rewrite.js";
import { dependsOn, readsIn } from "../../traverse.js";
import { expressionsOf } from "../../uses.js";
import {
  type Strategy,
  bytesIn,
  fetchCost,
  followCheapest,
  isNoMore,
  needsWhole,
  splitCandidates,
  splitReads,
} from "./choose.js";
import { resolveLookups, unlessEmpty } from "./lookups.js";
import { type Layout, Plan, partOf, privateLike } from "./plan.js";
import { type Share, shareOut, standardShare } from "./shares.js";
import { fetchOperands } from "./windows.js";
import * as op from "../../ops/index.js";

/** An operand that every rank needs whole is gathered if it is at most this big, and else goes round a ring. */
const MAX_GATHERED_BYTES = 2 ** 20;

/** The axis that the result is wanted on goes first, so that it wins among equals. */
function preferring(candidates: readonly Axis[], wanted?: Axis): readonly Axis[] {
  if (!wanted) return candidates;
  if (candidates.length === 0) return [wanted];
  return candidates.toSorted((a, b) => Number(b === wanted) - Number(a === wanted));
}

const axisAt = (axes: readonly Axis[], layout: Layout): Axis | undefined =>
  layout === null ? undefined : axes[layout];

export function planCompute(plan: Plan, node: Compute, wanted: Layout): void {
  const exprs = expressionsOf(node);
  const [output] = node.outputs;
  const domain = [...node.axes, ...node.reduced];
  const evaluated = [
    ...node.folds.map(({ term }) => unlessEmpty(domain, term)),
    ...[...node.results, ...sizesOf(node.reduced)].map((expr) => unlessEmpty(node.axes, expr)),
  ];
  // The length of a ragged axis differs from row to row, so it cannot be cut.
  const reduced = node.reduced.filter(({ size }) => size.onHost);
  const candidates = preferring(splitCandidates(plan, exprs, node.axes, reduced), axisAt(node.axes, wanted));
  const strategyFor = (split?: Axis): Strategy => {
    const isPartial = split !== undefined && reduced.includes(split);
    const moved = split ? fetchCost(splitReads(plan, exprs), split) : ZERO;
    return {
      cost: isPartial ? op.add(moved, op.mul(bytesIn(output), op.RANKS)) : moved,
      write(inside) {
        const direct = mapNode(node, { expr: resolveLookups(inside, evaluated, domain, standardShare(split)) });
        // `mapNode` makes the axes anew.
        const own = [...direct.axes, ...direct.reduced].find(({ index }) => index === split?.index);
        inside.hold(
          output,
          isPartial ? foldAcrossRanks(inside, direct, own as Axis, wanted) : shareOutputs(inside, direct, own),
        );
      },
    };
  };
  followCheapest(plan, candidates.length > 0 ? candidates.map(strategyFor) : [strategyFor()], output, wanted);
}

/** The node over this share of its axes, on operands that are fetched for it. */
function restricted(plan: Plan, node: Compute, share: Share, outputs: readonly Value[]): Compute {
  const expr = fetchOperands(plan, expressionsOf(node), [...node.axes, ...node.reduced], share);
  const local = mapNode(node, { expr });
  return { ...local, axes: shareOut(local.axes, share), reduced: shareOut(local.reduced, share), outputs };
}

function shareOutputs(plan: Plan, node: Compute, split?: Axis): Value {
  const part = partOf(node.outputs[0], split ? node.axes.indexOf(split) : null);
  const along = split && ringAxis(plan, node, split);
  if (along) passRoundRing(plan, node, split, along, part);
  else plan.nodes.push(restricted(plan, node, standardShare(split), [part]));
  return part;
}

/** A reduced axis by which to take, piece by piece, the big operands that every rank needs whole. */
function ringAxis(plan: Plan, node: Compute, split: Axis): { axis: Axis; bytes: Expr } | undefined {
  if (node.folds.length === 0 || !isPlain(node.folds[0].combiner)) return undefined;
  const shared = [
    node.outputs[0],
    ...readsIn(expressionsOf(node))
      .filter((one) => dependsOn(one, split.index))
      .map(({ source }) => source),
  ];
  const isSmall = (whole: Value): boolean =>
    shared.some((other) => isNoMore(op.mul(bytesIn(whole), op.RANKS), bytesIn(other)));
  const big = splitReads(plan, expressionsOf(node)).filter(
    (one) => needsWhole(one, split) && !isSmall(one.read.source),
  );
  const axis = node.reduced.find(({ index, size }) => size.onHost && big.every((one) => dependsOn(one.read, index)));
  return big.length > 0 && axis ? { axis, bytes: bytesIn(big[0].read.source) } : undefined;
}

/** Each rank starts with its own piece and then takes its neighbours' in turn, so that every link is busy at once. */
function passRoundRing(plan: Plan, node: Compute, split: Axis, ring: { axis: Axis; bytes: Expr }, part: Value): void {
  const { axis, bytes } = ring;
  const [{ combiner, total }] = node.folds as readonly { combiner: PlainCombiner; total: Expr }[];
  const pieces = op.select(op.less(MAX_GATHERED_BYTES, bytes), op.clamp(axis.size, 1, op.RANKS), 1);
  const start = plan.compute(privateLike(part), () => identityOf(combiner, part.dtype));
  const [step, sofar, next] = [sizeVariable("step"), privateLike(part), privateLike(part)];
  const body = new Plan(plan);
  const piece = op.shardOf(axis.size, op.remainder(op.add(op.RANK, step), pieces), pieces);
  const share = standardShare(split);
  const local = restricted(body, node, { ...share, spans: new Map([...share.spans, [axis.index, piece]]) }, [next]);
  const gathersBecause =
    "every rank's share of this operation reads all of it, and it is too small to pass round a ring";
  const nodes = [
    ...body.nodes.map((other) => (other.kind === "collective" ? { ...other, gathersBecause } : other)),
    { ...local, results: [combine(combiner, read(sofar, indicesOf(node.axes)), total)] },
  ];
  plan.nodes.push({
    kind: "loop",
    isRing: true,
    initial: [ZERO, start],
    state: [step, sofar],
    condition: op.less(step, pieces),
    body: { nodes, results: [op.add(step, 1), next] },
    outputs: [sizeVariable("steps"), part],
    positions: plan.positions,
  });
}

/** Combines each rank's partial result. Rows that are wanted split go straight to their owners. */
export function combinePartials(
  plan: Plan,
  combiner: PlainCombiner,
  partial: Value,
  whole: Value,
  wanted: Layout,
): Value {
  return plan.combine(
    wanted === 0 ? "reduceScatter" : "allReduce",
    combiner,
    partial,
    partOf(whole, wanted === 0 ? 0 : null),
  );
}

function foldAcrossRanks(plan: Plan, node: Compute, split: Axis, wanted: Layout): Value {
  const [[output], [{ combiner }]] = [node.outputs, node.folds];
  const partial = privateLike(output);
  const local = restricted(plan, node, standardShare(split), [partial]);
  if (isPlain(combiner)) {
    plan.nodes.push(local);
    return combinePartials(plan, combiner, partial, output, wanted);
  }
  // The ranks first agree on the best term, and then on the first place where any of them found it.
  const [fold] = local.folds;
  const extreme = combiner === "argmin" ? "min" : "max";
  const [total, ownBest] = [
    variable(extreme, fold.term.type),
    privateLike(output, { dtype: fold.term.type as Value["dtype"] }),
  ];
  const folds = [fold, { combiner: extreme, term: fold.term, total } as const];
  plan.nodes.push({ ...local, folds, results: [fold.total, total], outputs: [partial, ownBest] });
  const best = plan.combine("allReduce", extreme, ownBest);
  const sizes = sizesOf(local.reduced);
  const place = plan.compute(privateLike(output), (at) => {
    const [own, all] = [read(ownBest, at), read(best, at)];
    const hasBest = op.and(op.less(0, productOf(sizes)), op.or(op.equal(own, all), op.isnan(own)));
    const subscripts = op
      .unravel(cast(read(partial, at), "index"), sizes)
      .map((i, axis) => (node.reduced[axis] === split ? op.add(op.shardOf(split.size).start, i) : i));
    return op.select(
      hasBest,
      cast(offsetOf(subscripts, sizesOf(node.reduced)), "int64"),
      constant(2n ** 63n - 1n, "int64"),
    );
  });
  return plan.combine("allReduce", "min", place, partOf(output, null));
}

export function planScan(plan: Plan, node: Scan): void {
  const [output] = node.outputs;
  const candidates = preferring(splitCandidates(plan, [node.term], node.axes), axisAt(node.axes, output.split));
  const strategyFor = (split?: Axis): Strategy => ({
    cost: split ? fetchCost(splitReads(plan, [node.term]), split) : ZERO,
    write(inside) {
      const share = standardShare(split);
      const direct = resolveLookups(inside, [unlessEmpty(node.axes, node.term)], node.axes, share)(node.term);
      const axes = shareOut(node.axes, share);
      const local = { ...node, axes, term: fetchOperands(inside, [direct], node.axes, share)(direct) };
      const term = split === node.axes[node.along] ? carriedAcrossRanks(inside, local) : local.term;
      const part = partOf(output, split ? node.axes.indexOf(split) : null);
      inside.nodes.push({ ...local, term, outputs: [inside.hold(output, part)] });
    },
  });
  followCheapest(plan, candidates.length > 0 ? candidates.map(strategyFor) : [strategyFor()], output, output.split);
}

/** The scan's term, with the total of all earlier ranks folded into the first row. */
function carriedAcrossRanks(plan: Plan, { axes, along, combiner, term, outputs }: Scan): Expr {
  const others = axes.toSpliced(along, 1);
  const [total, totals] = [variable(combiner, term.type), privateLike(outputs[0], { shape: sizesOf(others) })];
  plan.nodes.push({
    kind: "compute",
    axes: others,
    reduced: [axes[along]],
    folds: [{ combiner, term, total }],
    results: [total],
    outputs: [totals],
    positions: plan.positions,
  });
  const before = read(plan.combine("exclusiveScan", combiner, totals), indicesOf(others));
  const carries = op.and(op.less(0, op.RANK), op.less(axes[along].index, int(1)));
  return op.select(carries, combine(combiner, before, term), term);
}
