import { join } from "node:path";
import * as t from "tensorc";
import { plainNetwork, points, problem, reasonOf, weightsOf } from "./problem.js";

const { nn, optim, data, world } = t;
const folder = process.env.FOLDER;

async function outcomeOf(options) {
  return { losses: (await t.train(options)).stepLoss, weights: weightsOf(options.model) };
}

const fromWholeTensors = () => outcomeOf(problem());
const fromSplitTensors = () => outcomeOf(problem({ split: 0 }));
const resumed = () => outcomeOf(problem({ saveDir: join(folder, "saved"), resume: 4, saveOnStep: () => false }));

function fromShardFiles() {
  const options = problem();
  const files = [0, 1, 2].map((shard) => join(folder, `${shard}.npz`));
  return outcomeOf({ ...options, data: data.loader(files, { batchSize: 8, shuffle: true, seed: 3 }) });
}

const twoAtOnce = () => Promise.all([outcomeOf(problem()), outcomeOf(problem({ split: 0 }))]);

const inTwoGroups = () => outcomeOf(problem({ comm: world.split(world.rank % 2), split: 0 }));

async function inBuckets() {
  const network = () => nn.sequential(nn.dense(4, 300), nn.tanh(), nn.dense(300, 300), nn.dense(300, 3));
  const run = async (blocking) => {
    const [options, counts] = [problem({ network, epochs: 1, optimizer: optim.sgd({ lr: 0.01 }) }), []];
    const model = new nn.DataParallel(options.model, { blocking });
    const outcome = await outcomeOf({ ...options, model, onStep: () => counts.push(world.stats().collectives) });
    return { losses: outcome.losses, messages: counts[2] - counts[1] };
  };
  return [await run(true), await run(false)];
}

/** The gradient of a weight of 0, by this loss, is the mean of the inputs. */
const meanOutput = (output) => t.mean(output);

function zeroWeight() {
  const model = nn.dense(1, 1, { bias: false });
  model.setParameters({ weight: t.zeros([1, 1]) });
  return model;
}

function ownGradients() {
  const state = t.prepareTraining({ model: zeroWeight(), optimizer: optim.sgd({ lr: 1 }) });
  const x = t.tensor([[1], [1], [4]], { split: 0 });
  const { grads } = t.trainStep(state, meanOutput, [x, x]);
  const [mean, sum, most] = [undefined, "sum", (rows) => t.max(rows, { axis: 0 })].map((reduce) =>
    t.syncGrads(grads, { reduce }),
  );
  t.update(state, mean);
  return [grads, mean, sum, most, state.model.parameters()].map(({ weight }) => weight.itemSync());
}

async function reducedByMaximum() {
  const [model, x] = [zeroWeight(), t.tensor([[1], [1], [4]])];
  const reduce = (rows) => t.max(rows, { axis: 0 });
  await t.train({ model, loss: meanOutput, optimizer: optim.sgd({ lr: 1 }), data: data.loader([x, x]), reduce });
  return weightsOf(model);
}

async function unevenIterables() {
  const rows = [[[1, 1], [3], [5]], [[4], []]][world.rank] ?? []; // prettier-ignore
  async function* batches() {
    for (const values of rows) yield Array(2).fill(t.tensor(Float32Array.from(values), { shape: [values.length, 1] }));
  }
  const [model, weights] = [zeroWeight(), []];
  const onStep = () => weights.push(...weightsOf(model));
  await t.train({ model, loss: meanOutput, optimizer: optim.sgd({ lr: 1 }), data: data.loader(batches), onStep });
  return weights;
}

function seededApart() {
  t.random.seed(world.rank);
  const model = new nn.DataParallel(plainNetwork());
  const first = weightsOf(model);
  model.resetParameters();
  return [first, weightsOf(model)];
}

async function evaluated() {
  const { model } = problem();
  const outputs = await t.evalModel(model, points(7, { split: 0 })[0]);
  return { split: outputs.split, rows: [...(await outputs.data())] };
}

async function faultsOnOneRank() {
  const isOdd = world.rank === 1;
  const controller = new AbortController();
  let steps = 0;
  const onStep = ({ step }) => (steps = step) === 2 && isOdd && controller.abort();
  const fail = () => {
    if (isOdd) throw new Error("no disk");
  };
  const stream = (item) => data.loader(() => [item()]);
  const run = (more) => reasonOf(t.train(problem({ network: plainNetwork, ...more })));
  return [
    (await run({ signal: controller.signal, onStep })).split(":")[0],
    steps,
    await run({ onStep: isOdd ? fail : undefined }),
    await run({ data: stream(() => (fail(), points(2))) }),
    await run({ data: stream(() => [t.zeros([1, isOdd ? 5 : 4]), t.zeros([1])]) }),
    await run({ data: stream(() => [t.zeros([1, 4]), t.tensor([isOdd ? 7 : 0])]) }),
  ];
}

const daso = (options) => optim.daso(optim.sgd({ lr: 0.3, momentum: 0.5 }), { nodes: 2, ...options });

async function byNodes() {
  const [cycles, bytes] = [[], []];
  const onStatus = ({ kind, daso: cycle }) => {
    bytes.push(world.stats().bytesSent);
    if (kind === "epoch") cycles.push(cycle);
  };
  const options = () => problem({ network: plainNetwork, epochs: 8, optimizer: undefined });
  const own = options();
  const model = new nn.DataParallelMultiGPU(own.model, {
    optimizer: daso({ warmupEpochs: 1, cooldownEpochs: 1, threshold: 0.99 }),
  });
  const { loss } = await t.train({ ...own, model, onStatus });
  const together = await t.train({ ...options(), optimizer: daso().local });
  return { loss, together: together.loss, cycles, blockingBytes: bytes[1] - bytes[0], weights: weightsOf(model) };
}

/** Each node's weight falls by its own input at each step: 1 in the first node, and 3 in the second. */
async function merges() {
  const [model, weights] = [zeroWeight(), []];
  const node = world.rank % 2;
  const batch = Array(2).fill(t.tensor([[1 + 2 * node]]));
  const nodes = Array.from({ length: world.size }, (_, rank) => rank % 2);
  const optimizer = optim.daso(optim.sgd({ lr: 1 }), { nodes, warmupEpochs: 0, cooldownEpochs: 0, maxSkips: 2 });
  const onStep = () => weights.push(...weightsOf(model));
  await t.train({ model, loss: meanOutput, optimizer, data: data.loader(() => Array(4).fill(batch)), onStep });
  return [...weights, ...weightsOf(model)];
}

async function resumedByNodes() {
  const saving = { saveDir: join(folder, `daso-${world.size}`), saveOnStep: (step) => step === 9 };
  const options = () => problem({ optimizer: daso({ warmupEpochs: 1, cooldownEpochs: 0, maxSkips: 4 }), ...saving });
  return [await outcomeOf(options()), await outcomeOf({ ...options(), resume: true })];
}

function faultInOneNode() {
  const batch = [t.zeros([1, 4]), t.tensor([world.rank === world.size - 1 ? 7 : 0])];
  const optimizer = daso({ warmupEpochs: 0, cooldownEpochs: 0 });
  return reasonOf(t.train(problem({ network: plainNetwork, optimizer, data: data.loader(() => [batch]) })));
}

const checks = {
  fromWholeTensors,
  fromSplitTensors,
  resumed,
  fromShardFiles,
  twoAtOnce,
  inTwoGroups,
  inBuckets,
  ownGradients,
  reducedByMaximum,
  unevenIterables,
  seededApart,
  evaluated,
  faultsOnOneRank,
  byNodes,
  merges,
  resumedByNodes,
  faultInOneNode,
};

/** The outcomes of those that the test names. */
export async function chosen() {
  const outcomes = {};
  for (const name of process.env.CHECKS.split(" ")) outcomes[name] = await checks[name]();
  return outcomes;
}
