import * as t from "tensorc";
import { expect, it } from "vitest";
import { EMULATION, useCuda } from "../support/cuda.js";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";
import { greatestGap } from "./problem.js";

const { nn } = t;

useCuda();

/** The model and the data stay on js, and `train` moves them. */
async function outcomeOn(device) {
  t.setDefaultDevice("js");
  t.random.seed(2);
  const model = nn.sequential(
    ...[nn.conv2d(1, 4, 3, { padding: "same" }), nn.batchNorm(4), nn.relu(), nn.maxPool2d(2)],
    ...[nn.conv2d(4, 17, 2), nn.flatten(), nn.dropout(0.1), nn.dense(68, 3)],
  );
  const [x, y] = [t.random.rand(7, 6, 6, 1), t.random.randint(3, { size: [7] })];
  const data = t.data.loader([x, y], { batchSize: 4, shuffle: true });
  const optimizer = t.optim.sgd({ lr: 0.05, momentum: 0.9 });
  const { stepLoss } = await t.train({ model, loss: nn.crossEntropy, optimizer, data, epochs: 2, device });
  return [...stepLoss, ...model.forward(x).dataSync()];
}

const TARGETS = [
  ["cpu", ["llvm"]],
  ["webgpu", ["webgpu"]],
  ["cuda", EMULATION],
];

for (const [device, needs] of sample(TARGETS, 1)) {
  it(`a convolutional network trains on ${device} as on js, and comes back`, requires(...needs), async () => {
    expect(greatestGap(await outcomeOn(device), await outcomeOn("js"))).toBeLessThan(1e-4);
  });
}
