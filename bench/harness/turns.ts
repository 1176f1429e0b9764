// A contestant's side of the race, in Node. contestant.ts describes the messages.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { StoredArray } from "./arrays.js";
import type { Answer, Job, Turn } from "./contestant.js";

export interface Output {
  readonly dtype: string;
  readonly shape: readonly number[];
  data(): Promise<NodeJS.ArrayBufferView>;
}

/** One call, from allocating its results until they are complete. */
export type TimedCall = () => Promise<[milliseconds: number, outputs: Record<string, Output>]>;

export const readJob = (): Job => JSON.parse(readFileSync(process.argv[2], "utf8")) as Job;

/** Of several ranks, only one `speaks`. */
export async function takePart({ prefix }: Job, timeCall: TimedCall, speaks = true): Promise<void> {
  async function answer(): Promise<Answer> {
    const [firstCallMilliseconds, outputs] = await timeCall();
    const arrays: Record<string, StoredArray> = {};
    for (const [key, output] of Object.entries(outputs)) {
      arrays[key] = { path: `${prefix}-${key}`, dtype: output.dtype, shape: [...output.shape] } as StoredArray;
      const data = await output.data();
      if (speaks) writeFileSync(arrays[key].path, data);
    }
    return { firstCallMilliseconds, arrays };
  }

  /** Like the other contestants, it holds no result during the next call. */
  const timeAndDrop = (): Promise<number> => timeCall().then(([milliseconds]) => milliseconds);

  async function takeTurn({ calls, wakes }: Turn): Promise<number[]> {
    if (wakes) await timeAndDrop();
    const times = [];
    while (times.length < calls) times.push(await timeAndDrop());
    return times;
  }

  async function reply(message: unknown): Promise<void> {
    await untilQuiet();
    if (speaks) console.log(JSON.stringify(message));
  }

  await reply(await answer());
  for (let number = 0, turn; (turn = await nextTurn(`${prefix}.turn-${number}`)); number++) {
    await reply(await takeTurn(turn));
  }
}

async function nextTurn(path: string): Promise<Turn | undefined> {
  while (!existsSync(path)) {
    if (!existsSync(dirname(path))) return undefined;
    await setTimeout(20);
  }
  return JSON.parse(readFileSync(path, "utf8")) as Turn;
}

/** Threads that still spin would take their time from the next contestant. */
async function untilQuiet(): Promise<void> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const before = process.cpuUsage();
    await setTimeout(20);
    const { user, system } = process.cpuUsage(before);
    if (user + system < 2000) break;
  }
}
