import * as t from "tensorc";
import { seededDice } from "../io/samples.js";

export const KINDS = ["KMeans", "KMedians", "KMedoids"];

/** Four overlapping clouds in three dimensions. */
export function blobs(count = 203) {
  const dice = seededDice(1);
  return Array.from({ length: count }, () => {
    const cloud = dice(4);
    return [0, 1, 2].map((axis) => Math.fround((cloud === axis ? 6 : 0) + (dice(4000) + dice(4000)) / 1000));
  });
}

/** What a fit of the blobs gives, as plain data. */
export async function outcomeOf(kind, options, placement = {}) {
  const model = new t.cluster[kind]({ nClusters: 4, randomState: 3, tol: 0, ...options });
  await model.fit(t.tensor(blobs(), placement));
  return { labels: [...(await model.labels.data())].map(Number), centers: await model.clusterCenters.toArray() };
}

const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

/** The textbook's algorithms in plain JavaScript, for a start from which no cluster becomes empty. */
export function byHand(kind, points, start) {
  const gap = (a, b) => a.reduce((sum, x, at) => sum + Math.abs(x - b[at]) ** (kind === "KMeans" ? 2 : 1), 0);
  const nearest = (among, to) => among.reduce((best, one, at) => (gap(one, to) < gap(among[best], to) ? at : best), 0);
  const middle = kind === "KMeans" ? (values) => values.reduce((a, b) => a + b) / values.length : median;
  let [centers, labels, before] = [start, points.map((point) => nearest(start, point)), []];
  while (String(labels) !== String(before)) {
    before = labels;
    centers = centers.map((center, cluster) =>
      center.map((_, axis) => middle(points.filter((_, row) => before[row] === cluster).map((point) => point[axis]))),
    );
    if (kind === "KMedoids") centers = centers.map((center) => points[nearest(points, center)]);
    labels = points.map((point) => nearest(centers, point));
  }
  return { labels, centers };
}
