import { TensorcError } from "../ir/error.js";

/** What this process has done so far. */
export interface Stats {
  collectives: number;
  /** The payload handed to MPI. */
  bytesSent: number;
  kernelsLaunched: number;
  kernelsCompiled: number;
}

export const counters: Stats = { collectives: 0, bytesSent: 0, kernelsLaunched: 0, kernelsCompiled: 0 };

/** A group of ranks. */
export class Communicator {
  readonly rank: number = 0;
  readonly size: number = 1;

  stats(): Stats {
    return { ...counters };
  }
}

/**
 * All ranks of the job.
 * @example
 * if (world.rank === 0) console.log(world.size, world.stats());
 */
export const world = new Communicator();

export function communicatorOf(comm: unknown): Communicator {
  if (comm === undefined || comm instanceof Communicator) return comm ?? world;
  throw new TensorcError("comm must be `world`, or a communicator that came from it");
}
