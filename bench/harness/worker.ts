// Our contestant. It calls the function that has the workload's name, in the workload's .tensor.ts file.
import { writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { type Tensor, tensor } from "tensorc";
import { type StoredArray, readArray } from "./arrays.js";
import type { Answer, Job } from "./contestant.js";

type Outputs = Record<string, Tensor>;

const lines = createInterface(process.stdin)[Symbol.asyncIterator]();
const job = JSON.parse((await lines.next()).value) as Job;
const module = await import(`../workloads/${job.workload}.tensor.js`);
const compiled = module[job.workload] as (...inputs: unknown[]) => Tensor | Outputs;
const inputs = job.inputs.map((input) =>
  typeof input === "number" ? input : tensor(readArray(input), { shape: input.shape }),
);

/** One call, from allocating its results until they are complete. */
async function timeCall(): Promise<[milliseconds: number, outputs: Outputs]> {
  const began = performance.now();
  const result = compiled(...inputs);
  const outputs = (typeof result.ready === "function" ? { result } : result) as Outputs;
  for (const output of Object.values(outputs)) await output.ready();
  return [performance.now() - began, outputs];
}

async function answer(): Promise<Answer> {
  const [firstCallMilliseconds, outputs] = await timeCall();
  const arrays: Record<string, StoredArray> = {};
  for (const [key, output] of Object.entries(outputs)) {
    arrays[key] = { path: `${job.answerPrefix}-${key}`, dtype: output.dtype, shape: [...output.shape] } as StoredArray;
    writeFileSync(arrays[key].path, await output.data());
  }
  return { firstCallMilliseconds, arrays };
}

async function takeTurn(): Promise<number[]> {
  await timeCall();
  const times = [];
  const end = performance.now() + job.turnMilliseconds;
  while (performance.now() < end) times.push((await timeCall())[0]);
  return times;
}

/** Replies once this process has gone quiet, so that its idle threads take nothing from the next contestant. */
async function reply(message: unknown): Promise<void> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const before = process.cpuUsage();
    await setTimeout(20);
    const { user, system } = process.cpuUsage(before);
    if (user + system < 2000) break;
  }
  console.log(JSON.stringify(message));
}

await reply(await answer());
while (!(await lines.next()).done) await reply(await takeTurn());
