// A model, not a measurement: a step on many ranks, from its time on one and the bytes that `explain` counts.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { type Tensor, random, slice } from "tensorc";
import { fromEnvironment } from "../harness/contestant.js";
import { median } from "../harness/report.js";
import { kmeans } from "../workloads/kmeans.tensor.js";
import { denseStep } from "./programs/dense-step.tensor.js";

/** An all-reduce by halving and doubling, on a network of 100 Gbit/s. */
const [LATENCY_MILLISECONDS, BYTES_PER_MILLISECOND] = [0.005, 12.5e6];
const allReduce = (bytes: number, ranks: number) =>
  2 * Math.log2(ranks) * LATENCY_MILLISECONDS + (2 * (1 - 1 / ranks) * bytes) / BYTES_PER_MILLISECOND;

function timeOf(step: () => unknown): number {
  const times = Array.from({ length: 9 }, () => {
    const began = performance.now();
    step();
    return performance.now() - began;
  });
  return median(times);
}

const noise = (...shape: number[]) => random.rand(...shape) as Tensor<"float32", never>;
const [points, batch, labels] = [noise(60_000, 784), noise(512, 784), noise(512, 10)];
const parameters = [noise(784, 256), noise(256), noise(256, 10), noise(10)] as const;
const steps = [
  {
    title: "k-means, 60,000 × 784 a rank, k = 10",
    file: "../../examples/kmeans.tensor.ts",
    dims: (ranks: number) => `n=${60_000 * ranks},d=784,k=10,maxSteps=0`,
    milliseconds: timeOf(() => kmeans(points, slice(points, [0, 10]), 0)),
  },
  {
    title: "a 784-256-10 network, 512 rows a rank",
    file: "programs/dense-step.tensor.ts",
    dims: (ranks: number) => `n=${512 * ranks},d=784,h=256,c=10`,
    milliseconds: timeOf(() => denseStep([...parameters], batch, labels)),
  },
];

console.log("projection, a model of one step with the same rows on each rank");
for (const { title, file, dims, milliseconds } of steps) {
  console.log(`  ${title}: ${milliseconds.toFixed(2)} ms measured on one rank`);
  for (const ranks of [10, 100, 1000]) {
    const flags = ["--ranks", String(ranks), "--dims", dims(ranks), "--json"];
    const command = [fromEnvironment("BENCH_TENSORC"), "explain", join(import.meta.dirname, file), ...flags];
    const plan = JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" })) as {
      functions: { collectives: { bytes: number }[] }[];
    };
    const sizes = plan.functions[0].collectives.map(({ bytes }) => bytes);
    const waiting = sizes.reduce((sum, bytes) => sum + allReduce(bytes, ranks), 0);
    const efficiency = ((100 * milliseconds) / (milliseconds + waiting)).toFixed(0);
    console.log(
      `    ${ranks} ranks: all-reduces of ${sizes.join(" and ")} bytes, ${waiting.toFixed(2)} ms, ${efficiency}% efficient`,
    );
  }
}
