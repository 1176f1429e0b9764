import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type StoredArray, relativeDifference } from "./arrays.js";
import { type Answer, type Contestant, type Job, enter, fromEnvironment, tensorcRun } from "./contestant.js";

export interface Workload {
  readonly name: string;
  readonly problems: readonly string[];
  readonly peers: readonly string[];
  /** The fastest peer's time over ours that we aim for. */
  readonly goal: number;
  readonly goals: Readonly<Record<string, number | undefined>>;
  readonly tolerance: number;
  readonly ranks: number;
  readonly splits: readonly (number | null)[];
  readonly program: string;
  readonly functions: Readonly<Record<string, string | undefined>>;
  readonly assigned: Readonly<Record<string, readonly number[] | undefined>>;
  readonly leftOut: Readonly<Record<string, readonly string[] | undefined>>;
  readonly meanGoal: number | null;
  /** Whether answers are compared by a figure that is taken of them. */
  readonly isMeasured: boolean;
  /** Whether answers are compared with one in `float64`, and not with ours. */
  readonly hasExact: boolean;
}

export interface RaceOptions {
  readonly peers?: RegExp;
  readonly problems?: RegExp;
  readonly rounds: number;
  /** Whether the peers go without huge pages, as they do unless told. */
  readonly defaultPages?: boolean;
  /** Whether they start one after another with empty caches, so that a first call's time is that of a cold compilation. */
  readonly cold?: boolean;
}

export interface Result {
  readonly name: string;
  readonly firstCallMilliseconds: number;
  readonly milliseconds: readonly number[];
  /** Between this contestant's answer and ours, or the exact one. */
  readonly difference: number;
  readonly agrees: boolean;
}

const TURN_MILLISECONDS = 200;
/** A contestant whose calls take longer than this gets only one turn, of one call. */
const SLOW_CALL_MILLISECONDS = 4000;
const ONNX_RUNTIME = "onnxruntime-node";
const ROOT = join(import.meta.dirname, "..", "..");
const SCRATCH = join(ROOT, ".cache", "bench");

const pythonWorker = (python = fromEnvironment("BENCH_PYTHON")) => [python, join(import.meta.dirname, "worker.py")];
const ourWorker = (ranks: number) => tensorcRun(join(import.meta.dirname, "worker.ts"), "-n", String(ranks));

function pythonWithHeat(): string {
  const script = join(ROOT, "scripts", "heat-python.mjs");
  const printed = execFileSync(process.execPath, [script], { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  return printed.trim().split("\n").at(-1) ?? "";
}

function commandFor(peer: string, { ranks }: Workload): string[] {
  if (peer.startsWith("tensorc")) return ourWorker(1);
  if (peer === ONNX_RUNTIME) return tensorcRun(join(ROOT, "bench", "onnx", "worker.ts"));
  if (peer !== "Heat") return [...pythonWorker(), "race"];
  const threads = `OMP_NUM_THREADS=${Math.max(1, Math.floor(availableParallelism() / ranks))}`;
  const flags = [
    "--allow-run-as-root",
    "--oversubscribe",
    "--bind-to",
    "none",
    "-x",
    threads,
    "-x",
    "MPI4PY_MPIABI=openmpi",
  ];
  return ["mpirun", ...flags, "-n", String(ranks), ...pythonWorker(pythonWithHeat()), "race"];
}

/** A first turn of one call shows how many fill a turn. */
async function nextTimes(contestant: Contestant, earlier: readonly number[]): Promise<number[]> {
  const isSlow = (milliseconds: number) => milliseconds > SLOW_CALL_MILLISECONDS;
  if (earlier.length === 0)
    return contestant.takeTurn({ calls: 1, wakes: !isSlow(contestant.answer.firstCallMilliseconds) });
  const last = earlier[earlier.length - 1];
  return isSlow(last) ? [] : contestant.takeTurn({ calls: Math.ceil(TURN_MILLISECONDS / last), wakes: true });
}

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
  let entered = 0;
  try {
    const inputs = askPython<(StoredArray | number)[]>("inputs", workload.name, problem, folder);
    const job = (contestant: string): Job => ({
      workload: workload.name,
      contestant,
      inputs,
      program: workload.program,
      function: workload.functions[problem],
      splits: workload.splits,
      assigned: workload.assigned[problem] ?? [],
      prefix: join(folder, `contestant-${entered++}`),
    });
    const peers = workload.peers
      .filter((name) => !workload.leftOut[problem]?.includes(name))
      .filter((name) => options.peers?.test(name) ?? true);
    const withModel = (given: Job): Job =>
      given.contestant === ONNX_RUNTIME ? { ...given, onnx: askPython("onnx", JSON.stringify(given)) } : given;
    const environment = peerEnvironment(options);
    const caches = options.cold && {
      TENSORC_CACHE_DIR: join(folder, "ours"),
      TORCHINDUCTOR_CACHE_DIR: join(folder, "torch"),
    };
    const entries = [
      () => enter(ourWorker(workload.ranks), job("tensorc"), { ...process.env, ...caches }),
      ...peers.map(
        (peer) => () => enter(commandFor(peer, workload), withModel(job(peer)), { ...environment, ...caches }),
      ),
    ];
    // Starting up together saves minutes, but then a first call's time is only a rough figure.
    const contestants = options.cold ? [] : await Promise.all(entries.map((start) => start()));
    if (options.cold) for (const start of entries) contestants.push(await start());

    const times = contestants.map((): number[] => []);
    for (let round = 0; round < options.rounds; round++) {
      for (const [i, contestant] of contestants.entries()) times[i].push(...(await nextTimes(contestant, times[i])));
    }

    const answers = contestants.map(({ answer: { arrays } }) =>
      workload.isMeasured
        ? askPython<typeof arrays>("measure", workload.name, JSON.stringify([inputs, arrays]))
        : arrays,
    );
    const expected = workload.hasExact
      ? askPython<Answer["arrays"]>("exact", workload.name, JSON.stringify(inputs), folder)
      : answers[0];
    return contestants.map(({ name, answer: { firstCallMilliseconds } }, i) => {
      const arrays = answers[i];
      const difference = Math.max(...Object.keys(arrays).map((key) => relativeDifference(expected[key], arrays[key])));
      return {
        name,
        firstCallMilliseconds,
        milliseconds: times[i],
        difference,
        agrees: difference <= workload.tolerance,
      };
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Whether a race counts. Beside an exact answer, a peer's rounding error is the peer's own affair. */
export function isSound({ hasExact }: Workload, results: readonly Result[]): boolean {
  return (hasExact ? results.slice(0, 1) : results).every(({ agrees }) => agrees);
}

function peerEnvironment({ defaultPages }: Pick<RaceOptions, "defaultPages">): NodeJS.ProcessEnv {
  return {
    ...process.env,
    // Some machines set these for old versions of OpenBLAS, and they hold a current one back.
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    JAX_PLATFORMS: "cpu",
    ...(!defaultPages && { GLIBC_TUNABLES: "glibc.malloc.hugetlb=1", THP_MEM_ALLOC_ENABLE: "1" }),
  };
}
