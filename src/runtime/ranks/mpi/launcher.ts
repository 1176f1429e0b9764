/** Reads from the environment whether a launcher started this process as one of several, and which MPI goes with it. */
import { TensorcError } from "../../../ir/error.js";

export const mpiFlavors = ["openmpi", "mpich"] as const;
export type MpiFlavor = (typeof mpiFlavors)[number];

export interface LaunchSettings {
  readonly ranks: number;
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

export function findLaunch(env: Environment): LaunchSettings | undefined {
  // SLURM_NTASKS would not do: a batch script has it too, and is a single process.
  const ranks = Number(env.OMPI_COMM_WORLD_SIZE ?? env.PMI_SIZE ?? env.SLURM_STEP_NUM_TASKS);
  if (!(ranks > 1) || env[INSIDE_RANK]) return undefined;
  if (env.OMPI_COMM_WORLD_SIZE) return { ranks, flavors: ["openmpi"], isAllocation: false };
  if (env.MPI_LOCALNRANKS) return { ranks, flavors: ["mpich"], isAllocation: false };
  const chosen = chosenFlavor(env);
  const likeliest = env.PMIX_RANK ? mpiFlavors : mpiFlavors.toReversed();
  return { ranks, flavors: chosen ? [chosen] : likeliest, isAllocation: true };
}
