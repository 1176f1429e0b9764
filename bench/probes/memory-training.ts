// A step gives back all that it takes, so memory is flat from step to step.
import { data, nn, optim, random, train } from "tensorc";
import { verdict } from "../harness/report.js";

const [SETTLED, STEPS] = [1000, 5000];
const GOAL_MEGABYTES = 10;

const megabytes: number[] = [];
await train({
  model: nn.sequential(nn.dense(784, 256), nn.relu(), nn.dense(256, 10)),
  loss: nn.crossEntropy,
  optimizer: optim.adam(),
  data: data.loader([random.rand(12_800, 784), random.randint(10, { size: [12_800] })], {
    batchSize: 128,
    shuffle: true,
  }),
  epochs: STEPS / 100,
  onStep: ({ step }) => (step === SETTLED || step === STEPS) && megabytes.push(process.memoryUsage.rss() / 1e6),
});
const [early, late] = megabytes;

console.log(`memory-training, the 784-256-10 network with Adam
  ${early.toFixed(0)} MB after step ${SETTLED}, and ${late.toFixed(0)} MB after step ${STEPS} (goal ${GOAL_MEGABYTES} more: ${verdict(late - early <= GOAL_MEGABYTES)})`);
