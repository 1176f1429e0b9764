/** What the runtime asks of MPI, in terms of bytes on the host. A process that runs alone has no group. */
import type { DType } from "../../ir/dtype.js";
import type { Region } from "../arrays/box.js";

export type Combiner = "sum" | "prod" | "min" | "max";

/** A run of elements that are combined in one way. */
export interface Segment {
  readonly dtype: DType;
  readonly combiner: Combiner;
  readonly count: number;
}

/** What a rank means by a collective. Data moves only between ranks that mean the same. */
export interface Intent {
  /** Completes "rank 0 is …". */
  readonly doing: string;
  /** A digest of whatever else must agree. */
  readonly digest: number;
}

/** A collective that is under way. Until `wait` returns, its input must not change and its output is undefined. */
export interface Transfer {
  /** Lets it get on without waiting for it. MPI moves data only while it is being called. */
  advance?(): void;
  wait(): void;
}

export interface Message {
  readonly peer: number;
  readonly region: Region;
}

export interface Group {
  readonly rank: number;
  readonly size: number;
  /** The name of each rank's machine. */
  readonly hosts: readonly string[];
  /** 64 random bits that all ranks of the job share. */
  readonly entropy: bigint;
  /** Called by just those ranks. Equal ranks give the same object. */
  subgroup(ranks: readonly number[]): Group;

  /** Which sequence of collectives one that starts now belongs to. Each has one order on all ranks. */
  readonly lane: number;

  /** `then` runs once all ranks have come, in whichever wait first learns of that. */
  barrier(intent: Intent, then?: () => void): Transfer;
  /** In place. The segments lie end to end, the widest dtype first. */
  allReduce(intent: Intent, memory: Uint8Array, segments: readonly Segment[]): Transfer;
  /** Rank `r` gets the next `counts[r]` elements. */
  reduceScatter(intent: Intent, input: Uint8Array, output: Uint8Array, all: Segment, counts: number[]): Transfer;
  exclusiveScan(intent: Intent, input: Uint8Array, output: Uint8Array, segment: Segment): Transfer;
  /** In place: rank `r` has filled `regions[r]`. They all lie in one memory. */
  allGather(intent: Intent, regions: readonly Region[]): Transfer;
  /** Each rank gives one number to each. */
  allToAll(intent: Intent, numbers: readonly number[]): number[];
  /** Involves only the peers that are named. */
  exchange(intent: Intent, sends: readonly Message[], receives: readonly Message[]): Transfer;
  allGatherJson<T>(intent: Intent, value: T): T[];

  /**
   * Waits, without blocking, until each rank has brought a value to the meeting of this name, and then calls `act`.
   * All ranks act on their meetings in the same order.
   */
  meet<T, R>(name: number, doing: string, value: T, act: (values: T[]) => R): Promise<R>;
}
