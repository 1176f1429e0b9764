// What record.ts and the tests both do, the one to write the stored files and the other to read them.
import { data, nn, optim, random, sparse, tensor } from "tensorc";

const STATE = ["Threefry", 2n ** 63n + 5n, 7n, 0, 0];

/** Calls all of program.tensor.ts, in whatever form it was stored. */
export async function callAll({ offsets, center, halve, product, noise }) {
  const split = { split: 0 };
  const x = tensor([1, 8, 4], split);
  const { values, steps } = halve(x, tensor([2, 1], { dtype: "int32", split: 0 }), 1.5);
  const refusalOf = async (picks, limit) => {
    try {
      await halve(x, tensor(picks, { dtype: "int32", split: 0 }), limit).values.ready();
    } catch (error) {
      return error.reason;
    }
  };
  const matrix = sparse.csrMatrix({ rows: [0, 1, 2], cols: [2, 0, 1], data: [1, 2, 3], shape: [3, 3] }, split);
  random.setState(STATE);
  return {
    offsets: await offsets.toArray(),
    centered: await center(tensor([1, 2, 3, 6], { shape: [2, 2], split: 0 })).toArray(),
    halved: [await values.toArray(), steps],
    refusals: [await refusalOf([0, 0], -1), await refusalOf([0, 7], 1)],
    product: await product(matrix, x).toArray(),
    noise: await noise(3).toArray(),
  };
}

/** Calls all of assigning.tensor.ts, which format 2 was the first to hold. */
export async function callAssigning({ calls, advance, runningSum }) {
  const [u, v] = [tensor([1, 2, 3], { split: 0 }), tensor([0, 0, 0], { split: 0 })];
  const state = { u, v, steps: 0 };
  const before = await calls.item();
  advance(state);
  const x = tensor([1, 2, 3, 4]);
  runningSum(x, tensor([1, 3], { dtype: "int32" }));
  return {
    state: [state.u === v, await u.toArray(), await v.toArray(), state.steps],
    calls: (await calls.item()) - before,
    summed: await x.toArray(),
  };
}

/** A run with every kind of state that a checkpoint holds. */
export function training() {
  random.seed(3);
  const model = nn.sequential(nn.dense(2, 4, { bias: false }), nn.batchNorm(4), nn.dropout(0.25), nn.dense(4, 1));
  const rows = Array.from({ length: 12 }, (_, at) => [at / 12, (at % 3) - 1]);
  const batches = data.loader([tensor(rows), tensor(rows.map(([a, b]) => [a - b]))], { batchSize: 4, shuffle: true });
  return { model, loss: nn.mse, optimizer: optim.adam({ lr: 0.05 }), data: batches, epochs: 3 };
}

/** A draw of each kind, from one state of the generator. */
export async function draws() {
  random.setState(STATE);
  const numbersOf = async (x) => [...(await x.data())].map(Number);
  return {
    uniform: await numbersOf(random.rand(3)),
    wideUniform: await numbersOf(random.rand(3, { dtype: "float64" })),
    integers: await numbersOf(random.randint(-5, 1000, { size: [3] })),
    order: await numbersOf(random.randperm(7)),
    normal: await numbersOf(random.randn(3)),
  };
}
