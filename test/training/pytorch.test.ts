// In float64, against the answers that pytorch.py wrote.
import { readFileSync } from "node:fs";
import * as t from "tensorc";
import { beforeEach, describe, expect, it } from "vitest";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";

const { nn, optim } = t;
const answers = JSON.parse(readFileSync(new URL("pytorch.json", import.meta.url), "utf8"));
const dtype = "float64";

const tensorOf = ({ data, shape, dtype }) => t.tensor(Float64Array.from(data), { shape, dtype });
const tensorsOf = (record) => Object.fromEntries(Object.entries(record).map(([name, one]) => [name, tensorOf(one)]));

function expectClose(found, { data, shape }, name) {
  expect(found.shape, name).toEqual(shape);
  const errors = Array.from(found.dataSync(), (element, at) => Math.abs(element - data[at]));
  expect(Math.max(...errors), name).toBeLessThan(1e-9);
}

const layers = {
  dense: () => nn.dense(4, 3, { dtype }),
  conv2d: () => nn.conv2d(2, 3, [3, 2], { dtype }),
  "conv2d, strided and padded": () => nn.conv2d(2, 2, 3, { stride: [2, 3], padding: [1, 2], bias: false, dtype }),
  "conv2d, same": () => nn.conv2d(1, 2, [2, 3], { padding: "same", dtype }),
  maxPool2d: () => nn.maxPool2d(2),
  "maxPool2d, overlapping": () => nn.maxPool2d(3, { stride: 2 }),
  embedding: () => nn.embedding(5, 3, { dtype }),
  layerNorm: () => nn.layerNorm(3, { dtype }),
  batchNorm: () => nn.batchNorm(3, { dtype }).train(),
};

function expectLayerAgrees(name) {
  const { x, target, seed, weights, output, gradients } = answers.layers[name];
  const loss = target && nn[name.split(",")[0]];
  const layer = loss ? nn.sequential((given) => loss(given, tensorOf(target))) : (layers[name] ?? nn[name])();
  layer.setParameters(tensorsOf(weights));
  expectClose(layer.forward(tensorOf(x)), output, "output");
  if (name === "batchNorm") {
    for (const [key, buffer] of Object.entries(layer.buffers())) expectClose(buffer, answers.running[key], key);
  }
  const weighed = ({ x: input = tensorOf(x), ...parameters }) =>
    t.sum(t.mul(layer.apply(parameters, input), tensorOf(seed)));
  const found = t.grad(weighed)({ ...layer.parameters(), ...(gradients.x && { x: tensorOf(x) }) });
  for (const [key, gradient] of Object.entries(gradients)) expectClose(found[key], gradient, key);
}

beforeEach(() => t.setDefaultDevice("js"));

describe("the output and the gradients are PyTorch's", () => {
  it.each(sample(Object.keys(answers.layers), 5))("for %s", expectLayerAgrees);

  it.for(sample(["conv2d", "conv2d, strided and padded", "maxPool2d"], 1))(
    "for %s on cpu",
    requires("llvm"),
    (name) => {
      t.setDefaultDevice("cpu");
      expectLayerAgrees(name);
    },
  );
});

const optimizers = {
  sgd: () => optim.sgd({ lr: 0.1 }),
  "sgd with momentum": () => optim.sgd({ lr: 0.05, momentum: 0.9, weightDecay: 0.01 }),
  "sgd with Nesterov's momentum": () => optim.sgd({ lr: 0.05, momentum: 0.8, nesterov: true }),
  adam: () => optim.adam({ lr: 0.01 }),
  "adam with decay": () => optim.adam({ lr: 0.02, betas: [0.8, 0.9], eps: 1e-3, weightDecay: 0.1 }),
  adamw: () => optim.adamw({ lr: 0.05 }),
  "two optimizers": () => [
    optim.adam({ lr: 0.01, parameters: ["0"] }),
    optim.sgd({ lr: 0.1, parameters: ["2.weight"] }),
  ],
  "clipNorm and stepDecay": () => optim.sgd({ lr: optim.stepDecay(0.5, { every: 6, factor: 0.5 }), clipNorm: 0.3 }),
  "clipValue and cosineDecay": () => optim.sgd({ lr: optim.cosineDecay(0.5, 20, { final: 0.1 }), clipValue: 0.05 }),
};

const ways = {
  train: async (options) => (await t.train({ ...options, loss: nn.crossEntropy, epochs: 5 })).stepLoss,
  async "train, called for each epoch"(options) {
    const losses = [];
    for (let epoch = 0; epoch < 5; epoch++)
      losses.push(...(await t.train({ ...options, loss: nn.crossEntropy })).stepLoss);
    return losses;
  },
  async "a loop of one's own"(options) {
    const [state, losses] = [t.prepareTraining(options), []];
    while (state.step < 20) {
      for await (const batch of state.batches) {
        const { loss, grads } = t.trainStep(state, nn.crossEntropy, batch);
        t.update(state, t.syncGrads(grads));
        losses.push(await loss.item());
      }
    }
    return losses;
  },
  async DataParallel({ model, optimizer, data }) {
    const [parallel, losses] = [new nn.DataParallel(model, { optimizer }), []];
    while (losses.length < 20)
      for await (const batch of data) losses.push(await parallel.step(nn.crossEntropy, batch).item());
    return losses;
  },
};

async function expectStepsAgree(name, way) {
  const { x, y, weights } = answers.problem;
  const model = nn.sequential(nn.dense(4, 5, { dtype }), nn.tanh(), nn.dense(5, 3, { dtype }));
  model.setParameters(tensorsOf(weights));
  const data = t.data.loader([tensorOf(x), tensorOf(y)], { batchSize: 3 });
  const losses = await ways[way]({ model, optimizer: optimizers[name](), data });
  expectClose(t.tensor(losses, { dtype }), answers.optimizers[name].losses, "losses");
  for (const [key, found] of Object.entries(model.parameters()))
    expectClose(found, answers.optimizers[name].weights[key], key);
}

describe("20 steps are PyTorch's", () => {
  it.each(sample(Object.keys(optimizers), 2))("with %s", (name) => expectStepsAgree(name, "train"));
  it.each(sample(Object.keys(ways).slice(1), 1))("by %s", (way) => expectStepsAgree("two optimizers", way));
});
