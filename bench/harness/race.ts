import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type StoredArray, relativeDifference } from "./arrays.js";
import { type Contestant, type Job, enter, fromEnvironment, tensorcRun } from "./contestant.js";

export interface Workload {
  readonly name: string;
  readonly problems: readonly string[];
  readonly peers: readonly string[];
  /** The fastest peer's time over ours that we aim for. */
  readonly goal: number;
  readonly tolerance: number;
}

export interface RaceOptions {
  readonly peers?: RegExp;
  readonly rounds: number;
  readonly hugePages?: boolean;
}

export interface Result {
  readonly name: string;
  readonly firstCallMilliseconds: number;
  readonly milliseconds: readonly number[];
  /** Between this contestant's answer and ours. */
  readonly difference: number;
  readonly agrees: boolean;
}

const TURN_MILLISECONDS = 200;
const SCRATCH = join(import.meta.dirname, "..", "..", ".cache", "bench");

const pythonWorker = () => [fromEnvironment("BENCH_PYTHON"), join(import.meta.dirname, "worker.py")];

function askPython<Reply>(...request: string[]): Reply {
  const [command, worker] = pythonWorker();
  const reply = execFileSync(command, [worker, ...request], { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  return JSON.parse(reply) as Reply;
}

export function describeWorkload(name: string): Workload {
  return askPython("describe", name);
}

/** Times ours and each peer in turns, so that a slow spell of the machine falls on all alike. Ours comes first. */
export async function race(workload: Workload, problem: string, options: RaceOptions): Promise<Result[]> {
  mkdirSync(SCRATCH, { recursive: true });
  const folder = mkdtempSync(join(SCRATCH, `${workload.name}-`));
  const contestants: Contestant[] = [];
  try {
    const inputs = askPython<(StoredArray | number)[]>("inputs", workload.name, problem, folder);
    const job = (contestant: string): Job => ({
      workload: workload.name,
      contestant,
      inputs,
      answerPrefix: join(folder, `answer-${contestants.length}`),
      turnMilliseconds: TURN_MILLISECONDS,
    });
    contestants.push(await enter(tensorcRun(join(import.meta.dirname, "worker.ts")), job("tensorc")));
    for (const peer of workload.peers.filter((name) => options.peers?.test(name) ?? true)) {
      contestants.push(await enter([...pythonWorker(), "race"], job(peer), peerEnvironment(options)));
    }

    const times = contestants.map((): number[] => []);
    for (let round = 0; round < options.rounds; round++) {
      for (const [i, contestant] of contestants.entries()) times[i].push(...(await contestant.takeTurn()));
    }

    const ours = contestants[0].answer.arrays;
    return contestants.map(({ name, answer: { arrays, firstCallMilliseconds } }, i) => {
      const difference = Math.max(...Object.keys(arrays).map((key) => relativeDifference(ours[key], arrays[key])));
      return {
        name,
        firstCallMilliseconds,
        milliseconds: times[i],
        difference,
        agrees: difference <= workload.tolerance,
      };
    });
  } finally {
    for (const contestant of contestants) contestant.dismiss();
    rmSync(folder, { recursive: true, force: true });
  }
}

function peerEnvironment({ hugePages }: RaceOptions): NodeJS.ProcessEnv {
  return {
    ...process.env,
    // Some machines set these for old versions of OpenBLAS, and they hold a current one back.
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    JAX_PLATFORMS: "cpu",
    ...(hugePages && { GLIBC_TUNABLES: "glibc.malloc.hugetlb=1", THP_MEM_ALLOC_ENABLE: "1" }),
  };
}
