// A small problem for the tests: three classes of points, with a network that has every kind of state.
import * as t from "tensorc";
import { seeded } from "../programs/generate.js";

const { nn } = t;

export function points(count, options = {}) {
  const random = seeded(1);
  const labels = Array.from({ length: count }, () => random.below(3));
  const rows = labels.map((label) => [0, 1, 2, 3].map((axis) => random.next() + (axis === label ? 1 : 0)));
  return [t.tensor(rows, options), t.tensor(labels.map(BigInt), options)];
}

export const plainNetwork = () => nn.sequential(nn.dense(4, 8), nn.tanh(), nn.dense(8, 3));
export const statefulNetwork = () =>
  nn.sequential(nn.dense(4, 8, { bias: false }), nn.batchNorm(8), nn.relu(), nn.dropout(0.2), nn.dense(8, 3));

/** Options for `train` that are the same at each call. 42 rows leave a last batch of 2. */
export function problem({ network = statefulNetwork, split = null, comm = undefined, ...more } = {}) {
  t.random.seed(7);
  const model = network();
  const data = t.data.loader(points(42, { split, comm }), { batchSize: 8, shuffle: true, comm });
  return { model, loss: nn.crossEntropy, optimizer: t.optim.adam({ lr: 0.02 }), data, epochs: 3, ...more };
}

export const weightsOf = (model) =>
  Object.values({ ...model.parameters(), ...model.buffers() }).flatMap((x) => [...x.dataSync()]);

export const greatestGap = (a, b) =>
  a.length === b.length && a.length > 0 ? Math.max(...a.map((element, at) => Math.abs(element - b[at]))) : Infinity;

export const reasonOf = (promise) =>
  promise.then(
    () => "nothing was thrown",
    (error) => `${error.name}: ${error.reason ?? error.message}`,
  );
