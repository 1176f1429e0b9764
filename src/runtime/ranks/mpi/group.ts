/** A group of ranks, with each of its collectives as calls of MPI. */
import { bytesOf } from "../../../ir/dtype.js";
import { type Region, byteCount, byteRange, coalesce } from "../../arrays/box.js";
import { mix } from "../digest.js";
import type { Group, Intent, Message, Segment, Transfer } from "../group.js";
import { type Handle, type Mpi, resultOf } from "./api.js";
import { limits } from "./datatypes.js";
import { Lane, type Waiter } from "./lane.js";
import type { Meetings } from "./meetings.js";

const totalBytes = (regions: readonly Region[]): number => regions.reduce((sum, one) => sum + byteCount(one), 0);

/** What a group needs of the job that made it. */
export interface WholeJob extends Waiter {
  readonly mpi: Mpi;
  readonly rank: number;
  readonly hosts: readonly string[];
  readonly entropy: bigint;
  readonly largestTag: number;
  readonly meetings: Meetings;
  groupOf(members: readonly number[]): Group;
  keepPolling(): void;
}

export class MpiGroup implements Group {
  readonly rank: number;
  readonly size: number;
  /** The main program's collectives, and those made in turns: the two interleave differently on each rank. */
  readonly lanes: readonly [main: Lane, turns: Lane];
  readonly #mpi: Mpi;
  readonly #name: number;

  /** `members` are ranks of the job, and `comm` has just those. */
  constructor(
    private readonly job: WholeJob,
    private readonly members: readonly number[],
    comm: Handle,
  ) {
    const mpi = (this.#mpi = job.mpi);
    this.rank = members.indexOf(job.rank);
    this.size = members.length;
    this.#name = members.reduce(mix, 0);
    const duplicate = (): Handle => resultOf((copy) => mpi.Comm_dup(comm, copy));
    const lane = (number: number): Lane =>
      new Lane(mpi, job, mix(this.#name, number), members, { checks: duplicate(), payloads: duplicate() });
    this.lanes = [lane(0), lane(1)];
  }

  get lane(): number {
    return this.job.meetings.isActing ? 1 : 0;
  }

  get #lane(): Lane {
    return this.lanes[this.lane];
  }

  get hosts(): string[] {
    return this.members.map((member) => this.job.hosts[member]);
  }

  get entropy(): bigint {
    return this.job.entropy;
  }

  subgroup(ranks: readonly number[]): Group {
    return this.job.groupOf(ranks.map((rank) => this.members[rank]));
  }

  /** Agreeing on it is all that there is to do. */
  barrier(intent: Intent, then?: () => void): Transfer {
    return this.#lane.collective(intent, 0, () => then?.());
  }

  allReduce(intent: Intent, memory: Uint8Array, segments: readonly Segment[]): Transfer {
    return this.#lane.collective(intent, memory.length, ({ comm, types, request }) => {
      for (const { offset, count, type, op } of types.reductions(segments)) {
        this.#mpi.Iallreduce(this.#mpi.IN_PLACE, memory.subarray(offset), count, type, op, comm, request());
      }
    });
  }

  reduceScatter(intent: Intent, input: Uint8Array, output: Uint8Array, all: Segment, counts: number[]): Transfer {
    const items = new Int32Array(this.size);
    return this.#lane.collective(intent, input.length, ({ comm, types, request }) => {
      if (input.length <= limits.pieceBytes) {
        for (const { count, type, op } of types.reductions([all])) {
          items.set(counts.map((elements) => elements * (count / all.count)));
          // An empty array has no address, which MPI would refuse.
          this.#mpi.Ireduce_scatter(input, output.length > 0 ? output : items, items, type, op, comm, request());
        }
        return;
      }
      let rest = input;
      counts.forEach((elements, owner) => {
        for (const { offset, count, type, op } of types.reductions([{ ...all, count: elements }])) {
          const result = owner === this.rank ? output.subarray(offset) : null;
          this.#mpi.Ireduce(rest.subarray(offset), result, count, type, op, owner, comm, request());
        }
        rest = rest.subarray(elements * bytesOf(all.dtype));
      });
    });
  }

  exclusiveScan(intent: Intent, input: Uint8Array, output: Uint8Array, segment: Segment): Transfer {
    return this.#lane.collective(intent, input.length, ({ comm, types, request }) => {
      for (const { offset, count, type, op } of types.reductions([segment])) {
        this.#mpi.Iexscan(input.subarray(offset), output.subarray(offset), count, type, op, comm, request());
      }
    });
  }

  allGather(intent: Intent, regions: readonly Region[]): Transfer {
    const mpi = this.#mpi;
    const [{ memory }] = regions;
    const counts = Int32Array.from(regions, byteCount);
    const offsets = Int32Array.from(regions, ({ offset }, rank) => (counts[rank] > 0 ? offset : 0));
    const isFlat = regions.every((region) => byteCount(region) === 0 || coalesce(region).lengths.length === 1);
    const bytes = totalBytes(regions);
    return this.#lane.collective(intent, bytes, ({ comm, types, request }) => {
      if (bytes > 0 && isFlat && memory.length <= limits.pieceBytes) {
        return mpi.Iallgatherv(mpi.IN_PLACE, 0, mpi.BYTE, memory, counts, offsets, mpi.BYTE, comm, request());
      }
      regions.forEach((region, owner) => {
        for (const piece of types.pieces(region)) mpi.Ibcast(...piece, owner, comm, request());
      });
    });
  }

  allToAll(intent: Intent, numbers: readonly number[]): number[] {
    const mpi = this.#mpi;
    const [sent, received] = [Float64Array.from(numbers), new Float64Array(this.size)];
    this.#lane
      .collective(intent, 0, ({ comm, request }) =>
        mpi.Ialltoall(sent, 1, mpi.DOUBLE, received, 1, mpi.DOUBLE, comm, request()),
      )
      .wait();
    return [...received];
  }

  exchange(intent: Intent, sends: readonly Message[], receives: readonly Message[]): Transfer {
    const bytes = totalBytes([...sends, ...receives].map(({ region }) => region));
    return this.#lane.pairwise(intent, bytes, ({ comm, digest, types, request }) => {
      const tag = (digest >>> 0) % this.job.largestTag;
      for (const { peer, region } of receives) {
        for (const piece of types.pieces(region)) this.#mpi.Irecv(...piece, peer, tag, comm, request());
      }
      for (const { peer, region } of sends) {
        for (const piece of types.pieces(region)) this.#mpi.Isend(...piece, peer, tag, comm, request());
      }
    });
  }

  allGatherJson<T>(intent: Intent, value: T): T[] {
    const own = Buffer.from(JSON.stringify(value));
    const lengths = this.allToAll(intent, Array<number>(this.size).fill(own.length));
    const texts = Buffer.alloc(lengths.reduce((sum, length) => sum + length));
    let end = 0;
    const regions = lengths.map((length) => byteRange(texts, (end += length) - length, length));
    texts.set(own, regions[this.rank].offset);
    this.allGather(intent, regions).wait();
    return regions.map(({ offset }, rank) => JSON.parse(texts.toString("utf8", offset, offset + lengths[rank])) as T);
  }

  meet<T, R>(name: number, doing: string, value: T, act: (values: T[]) => R): Promise<R> {
    const meeting = this.job.meetings.attend(`${this.#name} ${name} ${doing}`, this.members, doing, value, act);
    this.job.keepPolling();
    return meeting;
  }
}
