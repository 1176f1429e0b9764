/** Shares out a host's cores among its ranks. `mpirun` binds a rank to one core by default, however many are idle. */
import { availableParallelism, hostname } from "node:os";
import { cLibrary, listFiles } from "../../system/native-library.js";

/** Where a rank runs. */
export interface Seat {
  readonly host: string;
  readonly bound: readonly number[];
  /** The cores that it may move to: those of the launcher. */
  readonly allowed: readonly number[];
}

export interface Share {
  readonly cores: readonly number[];
  readonly threads: number;
  /** Whether there are more ranks than cores. */
  readonly isCrowded: boolean;
}

type Affinity = (thread: number, bytes: number, mask: Uint8Array) => number;
const MASK_BYTES = 512;

function coresOf(pid: number): number[] {
  if (process.platform !== "linux") return Array.from({ length: availableParallelism() }, (_, core) => core);
  const mask = new Uint8Array(MASK_BYTES);
  cLibrary().bind<Affinity>("int sched_getaffinity(int, size_t, void *)")(pid, MASK_BYTES, mask);
  return Array.from({ length: 8 * MASK_BYTES }, (_, core) => core).filter(
    (core) => mask[core >> 3] & (1 << (core & 7)),
  );
}

export function findSeat(isAllocation: boolean): Seat {
  const bound = coresOf(0);
  return { host: hostname(), bound, allowed: isAllocation ? bound : coresOf(process.ppid) };
}

export function shareOf(seats: readonly Seat[], rank: number): Share {
  const { host, bound, allowed } = seats[rank];
  const neighbors = seats.filter((seat) => seat.host === host);
  const used = new Set(neighbors.flatMap((seat) => seat.bound));
  // A binding that leaves no core idle is kept, as it keeps each rank near its memory.
  const isKept = allowed.every((core) => used.has(core));
  const cores = isKept ? bound : [...new Set([...allowed, ...used])];
  const sharers = isKept ? neighbors.filter((seat) => seat.bound.some((core) => bound.includes(core))) : neighbors;
  return {
    cores,
    threads: Math.max(1, Math.floor(cores.length / sharers.length)),
    isCrowded: sharers.length > cores.length,
  };
}

/** Lets all threads of this process run on `cores`. */
export function moveTo(cores: readonly number[]): void {
  if (process.platform !== "linux") return;
  const mask = new Uint8Array(MASK_BYTES);
  for (const core of cores) mask[core >> 3] |= 1 << (core & 7);
  const bind = cLibrary().bind<Affinity>("int sched_setaffinity(int, size_t, void *)");
  for (const task of listFiles(["/proc/self/task"], () => true)) bind(Number(task.split("/").pop()), MASK_BYTES, mask);
}
