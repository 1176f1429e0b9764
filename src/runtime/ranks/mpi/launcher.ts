/** Reads from the environment whether a launcher started this process as one of several, and which MPI goes with it. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { TensorcError } from "../../../ir/error.js";

export const mpiFlavors = ["openmpi", "mpich"] as const;
export type MpiFlavor = (typeof mpiFlavors)[number];

export interface LaunchSettings {
  /** What the launcher says, if it does. MPI has the last word, and must agree. */
  readonly ranks: number | undefined;
  readonly rank: number | undefined;
  /** The MPIs that could talk to this launcher, the likeliest first. */
  readonly flavors: readonly MpiFlavor[];
  /** Whether the cores that this rank is bound to are an allocation, which it must not leave. */
  readonly isAllocation: boolean;
}

/** Set by a rank, so that the programs that it starts do not take themselves for ranks. */
export const INSIDE_RANK = "TENSORC_INSIDE_RANK";

type Environment = Readonly<Record<string, string | undefined>>;

export function chosenFlavor({ TENSORC_MPI: name }: Environment): MpiFlavor | undefined {
  if (!name || mpiFlavors.includes(name as MpiFlavor)) return (name || undefined) as MpiFlavor | undefined;
  throw new TensorcError(`TENSORC_MPI must be ${mpiFlavors.join(" or ")}, but it is "${name}"`);
}

// SLURM_NTASKS would not do: a batch script has it too, and is a single process.
const SIZE_VARIABLES = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"];
const RANK_VARIABLES = ["OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMI_ID", "PMIX_RANK", "PALS_RANKID", "ALPS_APP_PE"];

function numberIn(env: Environment, names: readonly string[]): number | undefined {
  const name = names.find((candidate) => env[candidate]);
  return name === undefined ? undefined : Number(env[name]);
}

/** A step that is started from such a shell inherits its variables, so the task's command line has to tell. */
function isInSlurmShell({ SLURM_PTY_PORT, SLURM_TASK_PID }: Environment): boolean {
  if (!SLURM_PTY_PORT) return false;
  try {
    const [command, ...args] = readFileSync(`/proc/${SLURM_TASK_PID}/cmdline`, "utf8").split("\0").filter(Boolean);
    return /^-?(a|ba|c|da|fi|k|tc|z)?sh$/.test(basename(command)) && args.every((arg) => arg.startsWith("-"));
  } catch {
    return true;
  }
}

export function findLaunch(env: Environment): LaunchSettings | undefined {
  if (env[INSIDE_RANK]) return undefined;
  const flavor = env.OMPI_COMM_WORLD_SIZE ? "openmpi" : env.MPI_LOCALNRANKS ? "mpich" : undefined;
  // An mpirun may run inside a step of Slurm, whose count is then not its own.
  const ranks = numberIn(env, flavor ? SIZE_VARIABLES.slice(0, -1) : SIZE_VARIABLES);
  const rank = numberIn(env, RANK_VARIABLES);
  if (ranks === undefined ? rank === undefined : !(ranks > 1)) return undefined;
  if (flavor) return { ranks, rank, flavors: [flavor], isAllocation: false };
  if (isInSlurmShell(env)) return undefined;
  const chosen = chosenFlavor(env);
  const likeliest = env.PMIX_RANK && !env.PALS_RANKID ? mpiFlavors : mpiFlavors.toReversed();
  return { ranks, rank, flavors: chosen ? [chosen] : likeliest, isAllocation: true };
}
