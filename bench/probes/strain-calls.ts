// Whether 100,000 mixed calls, of changing sizes and with errors among them, leak memory, mappings or files.
import { readFileSync, readdirSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import * as t from "tensorc";
import { verdict } from "../harness/report.js";
import { standardize } from "../workloads/standardize.tensor.js";

const [WARM_UP, CALLS] = [20_000, 100_000];
const ALLOWED = { "heap, MB": 2, "resident, MB": 20, mappings: 20, files: 0 };

const slope = t.grad((x: t.Tensor) => t.sum(t.square(x)));

const calls: ((x: t.Tensor) => unknown)[] = [
  (x) => t.add(x, 1).data(),
  (x) => standardize(x).dispose(),
  (x) => t.matmul(t.transpose(x), x).toArray(),
  (x) => t.sum(t.cumsum(x, { axis: 0 })).item(),
  (x) => t.nonzero(t.greater(x, 0.5)),
  (x) => t.sort(x, { axis: 0 }),
  slope,
  (x) => t.take(x, t.tensor([1_000_000n])).data(),
  (x) => t.matmul(x, t.ones([9, 2])),
  (x) => t.tensor(x.dataSync()).to("js"),
];

async function run(count: number): Promise<void> {
  for (let call = 0; call < count; call++) {
    try {
      // A new function now and then, though with code that is cached.
      const action = call % 1000 === 999 ? t.jit((x: t.Tensor) => t.mul(x, call % 7)) : calls[call % calls.length];
      await action(t.random.rand(2 + (call % 97), 2 + (call % 7)));
    } catch (error) {
      if (!(error instanceof t.TensorcError)) throw error;
    }
  }
}

setFlagsFromString("--expose-gc");
const collect = runInNewContext("gc") as () => void;

async function holdings(): Promise<typeof ALLOWED> {
  // Finalizers run between turns of the event loop, and free more.
  for (let turn = 0; turn < 4; turn++) await setTimeout(50, collect());
  const { heapUsed, rss } = process.memoryUsage();
  const isLinux = process.platform === "linux";
  return {
    "heap, MB": heapUsed / 1e6,
    "resident, MB": rss / 1e6,
    mappings: isLinux ? readFileSync("/proc/self/maps", "utf8").split("\n").length : 0,
    files: isLinux ? readdirSync("/proc/self/fd").length : 0,
  };
}

await run(WARM_UP);
const before = await holdings();
await run(CALLS);
const after = await holdings();

console.log(`strain-calls, before and after ${CALLS.toLocaleString("en")} mixed calls`);
for (const [what, allowed] of Object.entries(ALLOWED) as [keyof typeof ALLOWED, number][]) {
  const isSteady = after[what] - before[what] <= allowed;
  console.log(
    `  ${what.padEnd(14)}${before[what].toFixed(0)} to ${after[what].toFixed(0)} (goal +${allowed}: ${verdict(isSteady)})`,
  );
  if (!isSteady) process.exitCode = 1;
}
