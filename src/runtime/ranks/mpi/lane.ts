/**
 * A sequence of collectives that all ranks of a group start in the same order.
 *
 * MPI would match whatever comes next, and mix up two reads of the same size. So a lane keeps a digest of all that it
 * has been asked. A collective starts only once the ranks have compared digests, and a message between two ranks has
 * the digest as its tag. Ranks that are out of step thus move no data: they stall, and `stall.ts` says why.
 */
import { mix, mixText } from "../digest.js";
import type { Intent, Transfer } from "../group.js";
import { type Handle, type Mpi, type Slot, areComplete, filled, newSlot } from "./api.js";
import { Datatypes } from "./datatypes.js";

/** What an operation needs to make its MPI calls. */
export interface Posting {
  readonly comm: Handle;
  readonly digest: number;
  readonly types: Datatypes;
  /** A new request, which the operation will wait for. */
  request(): Slot;
}

export interface LaneStep {
  readonly doing: string;
  readonly digest: number;
}

/** The latest steps of a lane. The last one is number `started - 1`. */
export interface LaneHistory {
  readonly name: number;
  /** As ranks of the job. */
  readonly members: readonly number[];
  readonly started: number;
  readonly steps: readonly LaneStep[];
}

/** What a rank is blocked in. */
export interface Wait {
  readonly doing: string;
  readonly step?: { readonly lane: number; readonly number: number };
  /** How much data is moving, which it does only while MPI is being called. */
  readonly bytes?: number;
}

export interface Waiter {
  block(wait: Wait, isOver: () => boolean): void;
}

interface Gate {
  readonly digest: number;
  /** The greatest digest of any rank, and the greatest complement of one. */
  readonly extremes: Int32Array;
  readonly requests: Slot[];
  readonly open: () => void;
}

const STEPS_KEPT = 256;

export class Lane {
  #started = 0;
  #digest = 0;
  readonly #steps: LaneStep[] = [];
  readonly #gates: Gate[] = [];
  /** Keeps the memory of unfinished operations from the collector. */
  readonly #unfinished = new Set<unknown>();

  /** Comparisons and payloads interleave differently on each rank, so they need an MPI communicator each. */
  constructor(
    private readonly mpi: Mpi,
    private readonly waiter: Waiter,
    private readonly name: number,
    private readonly members: readonly number[],
    private readonly comms: { readonly checks: Handle; readonly payloads: Handle },
  ) {}

  get history(): LaneHistory {
    return { name: this.name, members: this.members, started: this.#started, steps: this.#steps };
  }

  /** Starts one of MPI's collectives, as soon as all ranks have agreed on it. */
  collective(intent: Intent, bytes: number, post: (posting: Posting) => void): Transfer {
    return this.#start(intent, bytes, post, (digest, open) => {
      const { mpi } = this;
      const { buffer, byteOffset } = newSlot();
      const extremes = new Int32Array(buffer, byteOffset, 2);
      extremes.set([digest, ~digest]);
      const request = filled((slot) =>
        mpi.Iallreduce(mpi.IN_PLACE, extremes, 2, mpi.INT, mpi.MAX, this.comms.checks, slot),
      );
      this.#gates.push({ digest, extremes, requests: [request], open });
      this.advance();
    });
  }

  /** Starts messages between pairs of ranks, at once. */
  pairwise(intent: Intent, bytes: number, post: (posting: Posting) => void): Transfer {
    return this.#start(intent, bytes, post, (_, open) => open());
  }

  /** Starts the collectives that have been agreed on by now. */
  advance(): void {
    while (this.#gates.length > 0) {
      const { digest, extremes, requests, open } = this.#gates[0];
      if (!areComplete(this.mpi, requests) || extremes[0] !== digest || extremes[1] !== ~digest) return;
      this.#gates.shift();
      open();
    }
  }

  #start(
    { doing, digest: details }: Intent,
    bytes: number,
    post: (posting: Posting) => void,
    admit: (digest: number, open: () => void) => void,
  ): Transfer {
    const digest = (this.#digest = mix(mixText(this.#digest, doing), details));
    if (this.#steps.push({ doing, digest }) > 2 * STEPS_KEPT) this.#steps.splice(0, STEPS_KEPT);
    const step = { lane: this.name, number: this.#started++ };
    const types = new Datatypes(this.mpi);
    const requests: Slot[] = [];
    let isPosted = false;
    this.#unfinished.add(post);
    admit(digest, () => {
      post({ comm: this.comms.payloads, digest, types, request: () => requests[requests.push(newSlot()) - 1] });
      isPosted = true;
    });
    return {
      advance: () => {
        this.advance();
        if (isPosted) areComplete(this.mpi, requests);
      },
      wait: () => {
        this.waiter.block({ doing, step }, () => isPosted);
        this.waiter.block({ doing, step, bytes }, () => areComplete(this.mpi, requests));
        types.free();
        this.#unfinished.delete(post);
      },
    };
  }
}
