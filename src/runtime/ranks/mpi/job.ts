/** This process as a rank of an MPI job: its groups, and how it waits for the others. */
import { writeSync } from "node:fs";
import { cLibrary } from "../../system/native-library.js";
import { sleep } from "../../system/sleep.js";
import {
  type Handle,
  type Mpi,
  type Slot,
  areComplete,
  filled,
  largestTag,
  newSlot,
  resultOf,
  status,
  valueIn,
} from "./api.js";
import { finalize } from "./finalize.js";
import { MpiGroup, type WholeJob } from "./group.js";
import type { Lane, Wait } from "./lane.js";
import { Mailbox } from "./mailbox.js";
import { Meetings } from "./meetings.js";
import { StallWatch, callerPlace } from "./stall.js";

/** How a wait goes on, in milliseconds: it spins, then offers its core to others, then sleeps in ever longer naps. */
const PATIENCE = { ownCore: { spin: 0.2, yield: 20 }, crowded: { spin: 0, yield: 0.5 } };
const BYTES_PER_MILLISECOND = 1e5;
const NAP_SHARE = 1 / 50;
const LONGEST_NAP = 5;
const READ_MAIL_AFTER = 0.2;
const REPORT_AFTER = 500;
/** The event loop polls at each turn for this long, and then by a timer. */
const POLL_EAGERLY_FOR = 2;

export class MpiJob implements WholeJob {
  readonly rank: number;
  readonly size: number;
  readonly largestTag: number;
  readonly meetings: Meetings;
  readonly world: MpiGroup;
  hosts: readonly string[] = [];
  entropy = 0n;
  isCrowded = true;
  readonly #control: Handle;
  readonly #mailbox: Mailbox;
  readonly #watch: StallWatch;
  readonly #groups = new Map<string, MpiGroup>();
  readonly #lanes: Lane[] = [];
  readonly #yieldCore = cLibrary().bind<() => number>("int sched_yield()");
  #pollingSince = 0;
  #cancelPoll = (): void => {};

  constructor(readonly mpi: Mpi) {
    this.rank = resultOf((rank) => mpi.Comm_rank(mpi.COMM_WORLD, rank));
    this.size = resultOf((size) => mpi.Comm_size(mpi.COMM_WORLD, size));
    this.largestTag = largestTag(mpi);
    this.#control = resultOf((copy) => mpi.Comm_dup(mpi.COMM_WORLD, copy));
    this.#mailbox = new Mailbox(mpi, this.#control, this.rank);
    this.meetings = new Meetings(this.#mailbox);
    this.#watch = new StallWatch(this.#mailbox, this.size);
    this.world = this.groupOf(Array.from({ length: this.size }, (_, rank) => rank));
    process.on("beforeExit", () => this.#awaitMeetings());
  }

  /** MPI has a few thousand communicators at most, so a group is made once and kept. */
  groupOf(members: readonly number[]): MpiGroup {
    const known = this.#groups.get(String(members));
    if (known) return known;
    const made = members.length < this.size ? this.#commOf(members) : undefined;
    const group = new MpiGroup(this, members, made ? valueIn(made) : this.mpi.COMM_WORLD);
    // The group keeps only duplicates.
    if (made) this.mpi.Comm_free(made);
    this.#groups.set(String(members), group);
    this.#lanes.push(...group.lanes);
    return group;
  }

  #commOf(members: readonly number[]): Slot {
    const { mpi } = this;
    const all = filled((group) => mpi.Comm_group(mpi.COMM_WORLD, group));
    const some = filled((group) => mpi.Group_incl(valueIn(all), members.length, Int32Array.from(members), group));
    const comm = filled((made) => mpi.Comm_create_group(mpi.COMM_WORLD, valueIn(some), 0, made));
    for (const group of [all, some]) mpi.Group_free(group);
    return comm;
  }

  /** MPI's own waits would spin for ever, deaf to meetings and blind to a stall. */
  block(wait: Wait, isOver: () => boolean): void {
    if (isOver()) return;
    const since = performance.now();
    for (;;) {
      for (const lane of this.#lanes) lane.advance();
      const waited = performance.now() - since;
      if (waited > READ_MAIL_AFTER) this.#mailbox.deliver();
      if (isOver()) return this.#watch.withdraw();
      if (this.meetings.isCalled) {
        this.#watch.withdraw();
        this.meetings.answer();
        continue;
      }
      if (waited > REPORT_AFTER) this.#checkForStall(wait);
      this.#pause(waited, wait.bytes ?? 0);
    }
  }

  #checkForStall(wait: Wait): void {
    this.#watch.report(this.meetings.unreadLetters, () => ({
      ...wait,
      lanes: this.#lanes.map((lane) => lane.history),
      place: callerPlace(),
    }));
    const diagnosis = this.#watch.diagnose();
    if (diagnosis) this.abort(`error: ${diagnosis}`, 1);
  }

  #pause(waited: number, bytes: number): void {
    const patience = this.isCrowded ? PATIENCE.crowded : PATIENCE.ownCore;
    if (waited < patience.spin) return;
    if (waited < patience.yield + bytes / BYTES_PER_MILLISECOND) return void this.#yieldCore();
    const longest = LONGEST_NAP / (1 + bytes / BYTES_PER_MILLISECOND);
    sleep(Math.min(longest, waited * NAP_SHARE));
  }

  /** Lets MPI work, by probing where no message is ever sent. */
  keepMoving(): void {
    const { mpi } = this;
    mpi.Iprobe(mpi.ANY_SOURCE, 0, mpi.COMM_WORLD, newSlot(), status);
    if (this.isCrowded) this.#yieldCore();
  }

  /** Attends to meetings from the event loop, for as long as any is awaited. */
  keepPolling(): void {
    this.#pollingSince = performance.now();
    this.#schedulePoll();
  }

  #schedulePoll(): void {
    this.#cancelPoll();
    const waited = performance.now() - this.#pollingSince;
    if (waited < POLL_EAGERLY_FOR || this.meetings.isDue) {
      const immediate = setImmediate(() => this.#poll());
      this.#cancelPoll = () => clearImmediate(immediate);
      return;
    }
    const timer = setTimeout(() => this.#poll(), 1);
    this.#cancelPoll = () => clearTimeout(timer);
    // Lets the event loop run dry, which is the only way to learn that this rank has nothing else to do.
    if (waited > REPORT_AFTER) timer.unref();
  }

  #poll(): void {
    for (const lane of this.#lanes) lane.advance();
    this.#mailbox.deliver();
    if (this.meetings.isDue) this.meetings.hold();
    else if (this.isCrowded) this.#yieldCore();
    if (this.meetings.awaited.length > 0 || this.#mailbox.isSending) this.#schedulePoll();
  }

  #awaitMeetings(): void {
    const { awaited } = this.meetings;
    if (awaited.length === 0) return;
    this.block({ doing: [...new Set(awaited)].join(" and ") }, () => this.meetings.isDue);
    this.keepPolling();
  }

  /** Leaves the job together with the others, however long they take. */
  finish(): void {
    const requests = [filled((request) => this.mpi.Ibarrier(this.#control, request))];
    this.block({ doing: "at the end of the program" }, () => areComplete(this.mpi, requests));
    this.#mailbox.drain();
    finalize(this.mpi, this.size);
  }

  /** Leaves the job if the others do so in time, and tells whether they did. */
  finishWithin(milliseconds: number): boolean {
    const requests = [filled((request) => this.mpi.Ibarrier(this.#control, request))];
    for (const deadline = performance.now() + milliseconds; !areComplete(this.mpi, requests);) {
      if (performance.now() > deadline) return false;
      sleep(1);
    }
    this.#mailbox.drain();
    finalize(this.mpi, this.size);
    return true;
  }

  /** Ends all ranks. */
  abort(message: string, status: number): void {
    writeSync(process.stderr.fd, `${message}\n`);
    // MPICH's launcher drops the output that it has not yet passed on.
    sleep(100);
    this.mpi.Abort(this.mpi.COMM_WORLD, status);
  }
}
