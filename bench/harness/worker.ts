// Our contestant. It calls the function that has the name of the workload's .tensor.ts file.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout } from "node:timers/promises";
import { CsrMatrix, type Tensor, tensor, world } from "tensorc";
import { type StoredArray, readArray } from "./arrays.js";
import type { Answer, Job, Turn } from "./contestant.js";

type Outputs = Record<string, Tensor | CsrMatrix>;

const job = JSON.parse(readFileSync(process.argv[2], "utf8")) as Job;
const module = await import(`../workloads/${job.program}.tensor.js`);
const given = job.inputs.map(load);
// What `prepare` does, such as building a sparse matrix, is not timed.
const inputs = ((await module.prepare?.(...given)) ?? given) as unknown[];
const name = job.function ?? job.program.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
const compiled = module[name] as (...inputs: unknown[]) => Tensor | Outputs | Promise<Outputs>;

function load(input: StoredArray | number, at: number): Tensor | number {
  return typeof input === "number" ? input : tensor(readArray(input), { shape: input.shape, split: job.splits[at] });
}

/** What a call changes starts afresh for the next, in storage of its own. */
async function restoreInputs(): Promise<void> {
  for (const at of job.assigned) {
    (inputs[at] as Tensor).dispose();
    const restored = load(job.inputs[at], at) as Tensor;
    await restored.ready();
    inputs[at] = restored;
  }
}

/** One call, from allocating its results until they are complete. */
async function timeCall(): Promise<[milliseconds: number, outputs: Outputs]> {
  await restoreInputs();
  const began = performance.now();
  const result = await compiled(...inputs);
  const outputs = (typeof result.ready === "function" ? { result } : result) as Outputs;
  for (const output of Object.values(outputs)) await output.ready();
  return [performance.now() - began, outputs];
}

async function answer(): Promise<Answer> {
  const [firstCallMilliseconds, outputs] = await timeCall();
  const arrays: Record<string, StoredArray> = {};
  for (const [key, result] of Object.entries(outputs)) {
    const output = result instanceof CsrMatrix ? result.indptr : result;
    arrays[key] = { path: `${job.prefix}-${key}`, dtype: output.dtype, shape: [...output.shape] } as StoredArray;
    const data = await output.data();
    if (world.rank === 0) writeFileSync(arrays[key].path, data);
  }
  return { firstCallMilliseconds, arrays };
}

/** Like the peers, it holds no result during the next call. */
const timeAndDrop = (): Promise<number> => timeCall().then(([milliseconds]) => milliseconds);

async function takeTurn({ calls, wakes }: Turn): Promise<number[]> {
  if (wakes) await timeAndDrop();
  const times = [];
  while (times.length < calls) times.push(await timeAndDrop());
  return times;
}

async function nextTurn(path: string): Promise<Turn | undefined> {
  while (!existsSync(path)) {
    if (!existsSync(dirname(path))) return undefined;
    await setTimeout(20);
  }
  return JSON.parse(readFileSync(path, "utf8")) as Turn;
}

/** Replies once this process has gone quiet, so that its idle threads take nothing from the next contestant. */
async function reply(message: unknown): Promise<void> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const before = process.cpuUsage();
    await setTimeout(20);
    const { user, system } = process.cpuUsage(before);
    if (user + system < 2000) break;
  }
  if (world.rank === 0) console.log(JSON.stringify(message));
}

await reply(await answer());
for (let number = 0, turn; (turn = await nextTurn(`${job.prefix}.turn-${number}`)); number++) {
  await reply(await takeTurn(turn));
}
