// A contestant is a process that gets a job, answers it once, and then times a turn whenever it is sent a line.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import type { StoredArray } from "./arrays.js";

export interface Job {
  readonly workload: string;
  readonly contestant: string;
  readonly inputs: readonly (StoredArray | number)[];
  /** What the paths of the answer's files start with. */
  readonly answerPrefix: string;
  /** A turn is one call to wake the threads and fill the caches, and then timed calls for at least this long. */
  readonly turnMilliseconds: number;
}

export interface Answer {
  readonly firstCallMilliseconds: number;
  readonly arrays: Readonly<Record<string, StoredArray>>;
}

export interface Contestant {
  readonly name: string;
  readonly answer: Answer;
  /** Milliseconds of each call. It resolves once the contestant's threads have stopped spinning. */
  takeTurn(): Promise<number[]>;
  dismiss(): void;
}

export function fromEnvironment(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set: start the benchmarks with npm run bench`);
  return value;
}

export function tensorcRun(program: string): string[] {
  return [process.execPath, fromEnvironment("BENCH_TENSORC"), "run", program];
}

export async function enter([command, ...args]: string[], job: Job, env = process.env): Promise<Contestant> {
  const child = spawn(command, args, { env, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();

  async function ask<Reply>(request: unknown): Promise<Reply> {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const { value, done } = await lines.next();
    if (done) throw new Error(`${job.contestant} failed`);
    return JSON.parse(value) as Reply;
  }

  return {
    name: job.contestant,
    answer: await ask<Answer>(job),
    takeTurn: () => ask<number[]>("turn"),
    dismiss: () => child.stdin.end(),
  };
}
