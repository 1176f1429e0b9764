/** Lloyd's iteration, for any method. It names no threads, ranks or devices: the compiler works those out. */
import type { Int, Tensor } from "../../runtime/tensors/types.js";
import { arange, zeros } from "../creation.js";
import {
  abs,
  any,
  argmax,
  argmin,
  astype,
  equal,
  max,
  min,
  minimum,
  notEqual,
  resplit,
  scatterAdd,
  slice,
  sum,
  where,
} from "../functions.js";
import { type Centers, type Labels, type Method, type Partition, type Points, rowsAt } from "./methods.tensor.js";

export interface Clustering extends Partition {
  /** The sum of the metric from each point to its centre. */
  readonly inertia: Tensor;
}

export interface Progress {
  readonly clustering: Clustering;
  readonly steps: Tensor;
  readonly isSettled: Tensor;
}

export function partitionBy(points: Points, labels: Labels, centers: Centers, method: Method): Partition {
  const counts = scatterAdd(zeros([centers.shape[0]], { dtype: "int64" }), labels, 1);
  // A step holds the old labels and the new, which at half the width take the room of one set.
  return { centers, labels: astype(labels, "int32"), counts, summary: method.summarize?.(points, labels, centers) };
}

export function nearest(points: Points, centers: Centers, { metric }: Method) {
  const distances = metric(points, centers);
  return { labels: argmin(distances, { axis: 1 }), gaps: min(distances, { axis: 1 }) };
}

export function assign(points: Points, centers: Centers, method: Method): Clustering {
  const { labels, gaps } = nearest(points, centers, method);
  return { inertia: sum(gaps), ...partitionBy(points, labels, centers, method) };
}

export function update(points: Points, partition: Partition, method: Method): Tensor {
  return resplit(astype(method.update(points, partition), partition.centers.dtype), null);
}

/** Without inertia every point lies on a centre, and none is left over for an empty cluster. */
const needsRestart = ({ counts, inertia }: Clustering) => any(equal(counts, 0)) & (inertia > 0);

/** Gives each empty cluster the point that is farthest from all centres. */
function restartEmpty(points: Points, { centers, counts }: Partition, method: Method): Partition {
  const rows = arange(points.shape[0], { dtype: "int64", split: points.split });
  let { labels, gaps } = nearest(points, centers, method);
  for (let cluster = 0; cluster < centers.shape[0]; cluster++) {
    if (slice(counts, cluster) > 0 || max(gaps) <= 0) continue;
    const farthest = argmax(gaps, { keepdims: true });
    labels = where(equal(rows, farthest), cluster, labels);
    gaps = minimum(gaps, nearest(points, astype(rowsAt(points, farthest), centers.dtype), method).gaps);
  }
  return partitionBy(points, labels, centers, method);
}

/** Takes up to `maxSteps` steps. It has settled once no label changes, or the inertia gains a share below `tol`. */
export function iterate(points: Points, start: Clustering, method: Method, maxSteps: Int, tol: number): Progress {
  let clustering = start;
  let steps = zeros([], { dtype: "int32" });
  let isSettled = zeros([], { dtype: "bool" });
  for (let step = 0; step < maxSteps; step++) {
    const { inertia, ...assigned } = clustering;
    const partition = needsRestart(clustering) ? restartEmpty(points, assigned, method) : assigned;
    clustering = assign(points, update(points, partition, method), method);
    const hasStalled = (inertia - clustering.inertia < tol * abs(inertia)) & (tol > 0);
    isSettled = (!any(notEqual(clustering.labels, partition.labels)) | hasStalled) & !needsRestart(clustering);
    steps += 1;
    if (isSettled) break;
  }
  return { clustering, steps, isSettled };
}
