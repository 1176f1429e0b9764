// Trains a network on Fashion-MNIST, and draws its loss as out/fashion-mnist.svg.
//   tensorc run examples/fashion-mnist.ts [-n 4] -- [--network dense|conv] [--epochs 4] [--nodes 2] [--save DIR]
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import {
  type Status,
  type Tensor,
  argmax,
  data,
  div,
  equal,
  evalModel,
  expandDims,
  io,
  lossCurve,
  mean,
  nn,
  optim,
  random,
  train,
  world,
} from "tensorc";

const { values: options } = parseArgs({
  options: {
    network: { type: "string", default: "dense" },
    epochs: { type: "string", default: "4" },
    // Trains with DASO, as if the ranks were so many nodes.
    nodes: { type: "string" },
    // Saves a checkpoint after each epoch, and goes on from the latest.
    save: { type: "string" },
    // The four IDX files. Debian's package dataset-fashion-mnist puts them here.
    folder: { type: "string", default: process.env.FASHION_MNIST ?? "/usr/share/datasets/fashion-mnist" },
  },
});

/** The pixels stay bytes until a batch is used, which keeps the data at a quarter of the size. */
const toFractions = (pixels: Tensor) => div(pixels, 255);

const networks: Record<string, (() => nn.Module) | undefined> = {
  dense: () => nn.sequential(toFractions, nn.flatten(), nn.dense(784, 256), nn.relu(), nn.dense(256, 10)),
  conv: () =>
    nn.sequential(
      (pixels) => expandDims(toFractions(pixels), { axis: 3 }),
      ...[nn.conv2d(1, 32, 3, { padding: "same" }), nn.relu(), nn.maxPool2d(2)],
      ...[nn.conv2d(32, 64, 3, { padding: "same" }), nn.relu(), nn.maxPool2d(2)],
      ...[nn.flatten(), nn.dense(7 * 7 * 64, 128), nn.relu(), nn.dense(128, 10)],
    ),
};

random.seed(0);
const model = networks[options.network]?.();
if (!model) throw new Error(`--network is dense or conv, not ${options.network}`);

const read = (set: string) =>
  Promise.all(["images-idx3", "labels-idx1"].map((part) => io.load(join(options.folder, `${set}-${part}-ubyte.gz`))));
const [training, [testImages, testLabels]] = [await read("train"), await read("t10k")];

let [lastTime, lastBytes] = [performance.now(), 0];
function report(status: Status) {
  if (status.kind !== "epoch" || world.rank > 0) return;
  const [time, { bytesSent }] = [performance.now(), world.stats()];
  const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;
  const sent = world.size > 1 ? `  ${megabytes(bytesSent - lastBytes)} sent` : "";
  const apart = status.daso ? `, ${megabytes(status.daso.bytesBetweenNodes)} of it to other nodes` : "";
  console.log(
    `epoch ${status.epoch}  loss ${status.loss.toFixed(4)}  ${((time - lastTime) / 1000).toFixed(2)} s${sent}${apart}`,
  );
  [lastTime, lastBytes] = [time, bytesSent];
}

const epochs = Number(options.epochs);
const steps = epochs * Math.ceil(training[0].shape[0] / 128);
const adam = optim.adam({ lr: options.network === "conv" ? optim.cosineDecay(0.003, steps) : 0.001 });
const history = await train({
  model,
  loss: nn.crossEntropy,
  optimizer: options.nodes
    ? optim.daso(adam, { nodes: Number(options.nodes), warmupEpochs: 1, cooldownEpochs: 1 })
    : adam,
  data: data.loader(training, { batchSize: 128, shuffle: true }),
  epochs,
  saveDir: options.save,
  resume: options.save !== undefined,
  onStatus: report,
});

const guesses = argmax(await evalModel(model, testImages), { axis: 1 });
const accuracy = Number(await mean(equal(guesses, testLabels)).item());
if (world.rank === 0) {
  mkdirSync("out", { recursive: true });
  writeFileSync("out/fashion-mnist.svg", lossCurve(history, { title: `Fashion-MNIST, ${options.network} network` }));
  console.log(`accuracy ${(100 * accuracy).toFixed(2)}% on the test set\ncurve    out/fashion-mnist.svg`);
}
