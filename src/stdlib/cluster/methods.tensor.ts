/** What sets the three algorithms apart: how far a point is from a centre, and where a centre moves. */
import type { DType } from "../../ir/dtype.js";
import type { Tensor } from "../../runtime/tensors/types.js";
import { zerosLike } from "../creation.js";
import { ein } from "../ein.js";
import { argmin, expandDims, maximum, resplit, scatterAdd, take, where } from "../functions.js";
import { manhattan } from "../spatial.js";
import { clusterMedians } from "./medians.js";

export type Points = Tensor<DType, ["n", "d"]>;
export type Centers = Tensor<DType, ["k", "d"]>;
export type Labels = Tensor<DType, ["n"]>;

/** From each of `n` points to each of `k` centres, as an `[n, k]` matrix. */
export type Metric = (points: Points, centers: Centers) => Tensor;

/** Points, shared out among centres. */
export interface Partition {
  readonly centers: Centers;
  readonly labels: Labels;
  /** How many points each centre has. */
  readonly counts: Tensor<"int64", ["k"]>;
  /** What the method's `summarize` made of them. */
  readonly summary?: Centers;
}

export interface Method {
  readonly metric: Metric;
  /** Work for `update` that is done while the points are being labelled, in the same pass and the same message. */
  readonly summarize?: (points: Points, labels: Labels, centers: Centers) => Tensor;
  readonly update: (points: Points, partition: Partition) => Tensor;
}

/** One centre for each of these row numbers. */
export function rowsAt(points: Points, rows: Tensor): Tensor {
  return resplit(take(points, rows, { axis: 0 }), null);
}

/** An empty cluster's centre stays where it is. */
export function moveOccupied({ centers, counts }: Partition, targets: Tensor): Tensor {
  return where(expandDims(counts, { axis: 1 }) > 0, targets, centers);
}

function medians(points: Points, partition: Partition): Tensor {
  return moveOccupied(partition, clusterMedians(points, partition.labels, partition.counts));
}

export const kMeans: Method = {
  metric: (points, centers) => ein`[i,j] = sum(f) (${points}[i,f] - ${centers}[j,f]) ** 2`,
  // Offsets from the centre are small wherever the cluster lies, so their sum loses few digits.
  summarize: (points, labels, centers) =>
    scatterAdd(zerosLike(centers), labels, points - take(centers, labels, { axis: 0 })),
  update: (_, { centers, counts, summary }) => centers + summary! / expandDims(maximum(counts, 1), { axis: 1 }),
};

export const kMedians: Method = { metric: manhattan, update: medians };

export const kMedoids: Method = {
  metric: manhattan,
  update: (points, partition) => rowsAt(points, argmin(manhattan(points, medians(points, partition)), { axis: 0 })),
};
