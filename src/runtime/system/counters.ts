/** What this process has done so far. */
export interface Stats {
  collectives: number;
  /** The payload handed to MPI. */
  bytesSent: number;
  kernelsLaunched: number;
  kernelsCompiled: number;
}

export const counters: Stats = { collectives: 0, bytesSent: 0, kernelsLaunched: 0, kernelsCompiled: 0 };
