// A contestant is a process, or a job of several, that answers once and then times a turn whenever it is asked to.
// It is asked through files, since only one rank has an input, and the others would spin while they waited for it.
// It ends when their folder goes.
import { spawn } from "node:child_process";
import { renameSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import type { StoredArray } from "./arrays.js";

export interface Job {
  readonly workload: string;
  readonly contestant: string;
  readonly inputs: readonly (StoredArray | number)[];
  readonly program: string;
  /** If it is not named after the program. */
  readonly function?: string;
  readonly splits: readonly (number | null)[];
  /** The positions of the inputs that a call changes. */
  readonly assigned: readonly number[];
  /** What the paths of its files start with. */
  readonly prefix: string;
  readonly onnx?: OnnxJob;
}

/** `Onnx` of models.py, once its model and feeds are in files. */
export interface OnnxJob {
  readonly model: string;
  readonly feeds: Readonly<Record<string, StoredArray>>;
  readonly steps: number;
  readonly carried: Readonly<Record<string, string>>;
}

export interface Turn {
  readonly calls: number;
  /** It starts with a call that is not timed, to wake the threads and fill the caches. */
  readonly wakes: boolean;
}

export interface Answer {
  readonly firstCallMilliseconds: number;
  readonly arrays: Readonly<Record<string, StoredArray>>;
}

export interface Contestant {
  readonly name: string;
  readonly answer: Answer;
  /** Milliseconds of each call. It resolves once the contestant's threads have stopped spinning. */
  takeTurn(turn: Turn): Promise<number[]>;
}

export function fromEnvironment(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set: start the benchmarks with npm run bench`);
  return value;
}

export function tensorcRun(program: string, ...flags: string[]): string[] {
  return [process.execPath, fromEnvironment("BENCH_TENSORC"), "run", program, ...flags, "--"];
}

export async function enter([command, ...args]: string[], job: Job, env = process.env): Promise<Contestant> {
  const path = `${job.prefix}.job`;
  writeFileSync(path, JSON.stringify(job));
  const child = spawn(command, [...args, path], { env, stdio: ["ignore", "pipe", "inherit"] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  let turns = 0;

  async function reply<Reply>(): Promise<Reply> {
    const { value, done } = await lines.next();
    if (done) throw new Error(`${job.contestant} failed`);
    return JSON.parse(value) as Reply;
  }

  return {
    name: job.contestant,
    answer: await reply<Answer>(),
    takeTurn(turn) {
      writeFileSync(path, JSON.stringify(turn));
      renameSync(path, `${job.prefix}.turn-${turns++}`);
      return reply<number[]>();
    },
  };
}
