import * as t from "tensorc";
import { KINDS, blobs, outcomeOf } from "./blobs.js";

const points = () => t.tensor(blobs(), { split: 0 });

/** On groups of 1 and 3 ranks, of 2 and 2, and of all 4. */
export async function labels() {
  const found = [];
  for (const color of [Math.min(t.world.rank, 1), t.world.rank % 2, 0]) {
    const comm = t.world.split(color);
    for (const kind of KINDS) found.push((await outcomeOf(kind, { init: "k-means++" }, { split: 0, comm })).labels);
  }
  return found;
}

export const starts = async () => [
  await outcomeOf("KMeans", { init: "random", maxIter: 0 }, { split: 0 }),
  await outcomeOf("KMeans", { init: "k-means++", nClusters: 128, maxIter: 0 }, { split: 0 }),
];

export const byColumns = () => outcomeOf("KMeans", { init: "k-means++" }, { split: 1 });

export async function batchParallel() {
  const found = [];
  for (const rows of [
    [0, 1, 10, 11, 0, 1, 10, 11, 4],
    [0, 1, 10],
  ]) {
    // prettier-ignore
    const x = t.tensor(rows, { shape: [rows.length, 1], split: 0 });
    const model = await new t.cluster.KMedians({ nClusters: 2, init: "batchparallel", randomState: 0 }).fit(x);
    found.push([...(await model.clusterCenters.data())].sort((a, b) => a - b));
  }
  return found;
}

export async function messages() {
  const count = async (maxIter) => {
    const [x, before] = [points(), t.world.stats().collectives];
    const model = await new t.cluster.KMeans({ nClusters: 9, randomState: 3, tol: 0, maxIter }).fit(x);
    return [model.nIter, t.world.stats().collectives - before];
  };
  const [few, more] = [await count(1), await count(5)];
  return [more[0] - few[0], more[1] - few[1]];
}

export async function aborted() {
  const controller = new AbortController();
  const options = t.world.rank === 2 ? { signal: controller.signal, onIteration: () => controller.abort() } : {};
  const running = new t.cluster.KMeans({ nClusters: 9, randomState: 3 }).fit(points(), options);
  return running.catch((error) => error.name);
}

export async function twoAtOnce() {
  const onIteration = () => new Promise((resolve) => setTimeout(resolve, (t.world.rank * 7) % 5));
  const both = KINDS.slice(0, 2).map((kind) => fitting(kind, onIteration));
  const found = [];
  for (const model of await Promise.all(both)) found.push([...(await model.labels.data())].map(Number));
  return found;
}

const fitting = (kind, onIteration) =>
  new t.cluster[kind]({ nClusters: 4, randomState: 3, tol: 0, init: "k-means++", onIteration }).fit(points());

export const notFinite = () =>
  new t.cluster.KMeans({ nClusters: 1 })
    .fit(t.tensor([[0], [1], [2], [NaN]], { split: 0 }))
    .catch(({ message }) => message);
