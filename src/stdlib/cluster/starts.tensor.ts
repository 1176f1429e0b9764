/**
 * Ways to choose the first centres. No choice hangs on how a sum over the rows is rounded, so a key picks the same rows
 * however they are split.
 */
import { inexactOf } from "../../runtime/tensors/default-float.js";
import type { Int, Tensor } from "../../runtime/tensors/types.js";
import { arange, full, zeros } from "../creation.js";
import { ein } from "../ein.js";
import {
  argmax,
  astype,
  broadcastTo,
  cumsum,
  equal,
  max,
  minimum,
  reshape,
  resplit,
  scatterAdd,
  slice,
  sum,
  take,
  where,
} from "../functions.js";
import { perShard } from "../per-shard.js";
import { type Key, exponential, integers, permutation, uniform } from "../random/keyed.js";
import { assign, iterate, nearest } from "./lloyd.tensor.js";
import { type Method, type Points, rowsAt } from "./methods.tensor.js";

export type Start = (points: Points, k: Int, key: Key, method: Method) => Tensor;

const MOST_TICKETS = 2 ** 30;
/** Two candidates often gain just the same. Within this share they count as equal, lest rounding should choose. */
const TIE = 1e-5;

const centersAt = (points: Points, rows: Tensor): Tensor => astype(rowsAt(points, rows), inexactOf(points.dtype));

export function randomRows(points: Points, k: Int, key: Key): Tensor {
  return centersAt(points, slice(permutation(key, points.shape[0]), [0, k]));
}

/** Draws rows in a raffle. Tickets are whole numbers, so their running sum does not depend on who adds them up. */
function drawRows(odds: Tensor, count: Int, key: Key): Tensor {
  const tickets = astype(odds * (MOST_TICKETS / max(odds)), "int32");
  const winning = astype(uniform(key, [count]) * sum(tickets), "int64");
  return minimum(ein`[draw] = sum(i) ${cumsum(tickets)}[i] <= ${winning}[draw]`, odds.shape[0] - 1);
}

/** Greedy k-means++: each round draws a few rows, far ones likelier, and keeps the one that gains the most. */
function greedyRows(points: Points, weights: Tensor | 1, k: Int, key: Key, { metric }: Method): Tensor {
  const trials = 2 + Math.floor(Math.log(k));
  const first = drawRows(full([points.shape[0]], weights, { dtype: "float32", split: points.split }), 1, [...key, 0]);
  let chosen = broadcastTo(first, [k]);
  let gaps = slice(metric(points, centersAt(points, first)), null, 0);
  for (let round = 1; round < k; round++) {
    const candidates = drawRows(gaps * weights, trials, [...key, round]);
    const distances = metric(points, centersAt(points, candidates));
    const gains = sum(ein`[c,i] = maximum(${gaps}[i] - ${distances}[i,c], 0)` * weights, { axis: 1 });
    const best = argmax(gains >= max(gains) * (1 - TIE));
    chosen = where(equal(arange(k), round), take(candidates, best), chosen);
    gaps = minimum(gaps, take(distances, best, { axis: 1 }));
  }
  return chosen;
}

export function kMeansPlusPlus(points: Points, k: Int, key: Key, method: Method): Tensor {
  return centersAt(points, greedyRows(points, 1, k, key, method));
}

const OVERSAMPLING_ROUNDS = 5;

/**
 * k-means‖: a few rounds that each draw `2k` rows, and then k-means++ on those, weighted by the points nearest to each.
 * The rows are dealt into `2k` heats at random, and each runs at a speed that grows with its gap: the fastest in a heat is drawn.
 */
export function kMeansParallel(points: Points, k: Int, key: Key, method: Method): Tensor {
  const [{ split }, [n], heats] = [points, points.shape, 2 * k];
  let drawn = zeros([OVERSAMPLING_ROUNDS, heats], { dtype: "int64" });
  let owners = zeros([n], { dtype: "int64", split });
  let gaps = full([n], 1, { dtype: inexactOf(points.dtype), split });
  for (let round = 0; round < OVERSAMPLING_ROUNDS; round++) {
    const heat = integers([...key, round, 0], 0, heats, { size: [n], split });
    const speed = gaps / exponential([...key, round, 1], [n], { split });
    const winners = ein`[h] = argmax(i) ${heat}[i] == ${arange(heats)}[h] ? ${speed}[i] : -1`;
    const found = nearest(points, centersAt(points, winners), method);
    const isCloser = (found.gaps < gaps) | (round === 0);
    drawn = ein`[r,h] = r == ${round} ? ${winners}[h] : ${drawn}[r,h]`;
    owners = where(isCloser, found.labels + round * heats, owners);
    gaps = where(isCloser, astype(found.gaps, gaps.dtype), gaps);
  }
  const candidates = centersAt(points, reshape(drawn, [-1]));
  const weights = scatterAdd(zeros([candidates.shape[0]], { dtype: "int64" }), owners, 1);
  return centersAt(candidates, greedyRows(candidates, weights, k, [...key, OVERSAMPLING_ROUNDS], method));
}

const BATCH_STEPS = 100;
const BATCH_TOL = 1e-3;

function clusterWhole(points: Points, k: Int, key: Key, method: Method) {
  const start = assign(points, kMeansPlusPlus(points, k, key, method), method);
  const { centers, counts } = iterate(points, start, method, BATCH_STEPS, BATCH_TOL).clustering;
  return { centers, counts };
}

/** Clusters each shard by itself, and then the shards' centres. */
export function batchParallel(points: Points, k: Int, key: Key, method: Method): Tensor {
  const columns = points.shape[1];
  const none = {
    centers: zeros([k, columns], { dtype: inexactOf(points.dtype) }),
    counts: zeros([k], { dtype: "int64" }),
  };
  const shards = perShard((part: Tensor) => (part.shape[0] > 0 ? clusterWhole(part, k, [...key, 0], method) : none))(
    points,
  );
  const centers = reshape(resplit(shards.centers, null), [-1, columns]);
  const counts = reshape(resplit(shards.counts, null), [-1]);
  // A shard with few rows has centres without points. Each stands in for the one with the most.
  const occupied = where(counts > 0, arange(counts.shape[0]), argmax(counts));
  return clusterWhole(rowsAt(centers, occupied), k, [...key, 1], method).centers;
}
