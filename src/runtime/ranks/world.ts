import { joinJob } from "#job";
import { TensorcError } from "../../ir/error.js";
import { describe } from "../arrays/format.js";
import { type Stats, counters } from "../system/counters.js";
import { mix } from "./digest.js";
import type { Group } from "./group.js";
import { type Outcome, failed, valuesOf } from "./outcome.js";

export { type Stats, counters };

/** Numbers things in the order of their making. Ranks that make the same calls give them the same names. */
class Names {
  readonly #counts = { tensor: 0, communicator: 0, meeting: 0 };

  constructor(readonly seed: number) {}

  next(kind: "tensor" | "communicator" | "meeting"): number {
    return mix(mix(this.seed, kind.length), ++this.#counts[kind]);
  }
}

/** A turn comes at different points of the main program on different ranks, so it numbers apart what it makes. */
let namesInTurn: Names | undefined;

function inTurn<T>(name: number, step: () => T): T {
  namesInTurn = new Names(name);
  try {
    return step();
  } finally {
    namesInTurn = undefined;
  }
}

/** A group of ranks. */
export class Communicator {
  /** This process's number in the group, from 0. */
  readonly rank: number;
  /** How many ranks the group has. */
  readonly size: number;
  readonly #group: Group | undefined;
  readonly #names: Names;
  readonly #original: Communicator | undefined;
  #isFreed = false;
  #queued: Communicator | undefined;

  /** @internal */
  constructor(group: Group | undefined, name: number, original?: Communicator) {
    this.rank = group?.rank ?? 0;
    this.size = group?.size ?? 1;
    this.#group = group;
    this.#names = new Names(name);
    this.#original = original;
  }

  /**
   * Divides the ranks into groups, one for each color, in their present order. All ranks must call it.
   * @example
   * const half = world.split(world.rank % 2);
   * const x = tensor([1, 2, 3, 4], { split: 0, comm: half });
   */
  split(color: number): Communicator {
    const colors = this.allGatherJsonSync("splitting a communicator", () => {
      if (Number.isSafeInteger(color)) return color;
      throw new TensorcError(`a color must be a whole number, but it is ${describe(color)}`);
    });
    const ranks = colors.flatMap((other, rank) => (other === color ? [rank] : []));
    return new Communicator(ranks.length > 1 ? this.#group?.subgroup(ranks) : undefined, this.#name("communicator"));
  }

  /**
   * Returns once every rank of the group has called it.
   * @example
   * if (world.rank === 0) writeFileSync("ready.txt", "");
   * world.barrier();
   */
  barrier(): void {
    if (!this.#group) return;
    counters.collectives++;
    this.#group.barrier({ doing: "at a barrier", digest: 0 }).wait();
  }

  /**
   * What this process has done so far, in all its communicators.
   * @example
   * const { collectives, bytesSent } = world.stats();
   */
  stats(): Stats {
    return { ...counters };
  }

  /** @internal Undefined if this rank is the only one. */
  get group(): Group | undefined {
    return this.#group;
  }

  /** @internal Whether the tensors of the two may meet in one call. */
  hasSameRanks(other: Communicator): boolean {
    return this.#group === other.#group;
  }

  /** @internal What stands for a new split tensor when ranks compare their collectives. */
  nameTensor(): number {
    return this.#name("tensor");
  }

  #name(kind: "tensor" | "communicator"): number {
    return (namesInTurn ?? this.#names).next(kind);
  }

  /**
   * @internal A communicator for one asynchronous task, to be taken before its first `await`. It costs no message.
   * Ranks may finish the steps of several tasks in different orders, so a task blocks only inside `turn`.
   */
  duplicate(): Communicator {
    return new Communicator(this.#group, this.#name("communicator"), this);
  }

  /**
   * @internal For the meetings of a device's queued work. That runs beside the task that asked for it, at a pace of its
   * own on each rank, so the two number their meetings apart.
   */
  get queued(): Communicator {
    return (this.#queued ??= new Communicator(this.#group, mix(this.#names.seed, 0), this));
  }

  /** @internal Hands a duplicate's tensors over to the communicator that it came from. */
  free(): void {
    this.#isFreed = true;
  }

  /** @internal Itself, or its original once it is freed. */
  get current(): Communicator {
    return this.#isFreed && this.#original ? this.#original.current : this;
  }

  /** @internal Runs a task on a duplicate, which is taken now and freed when the task ends. */
  async privately<T>(task: (own: Communicator) => Promise<T>): Promise<T> {
    const own = this.duplicate();
    try {
      const result = await task(own);
      // What the program does next with the results of several tasks then has one order on all ranks.
      return await own.turn("finishing a task", () => result);
    } finally {
      own.free();
    }
  }

  /**
   * @internal Runs `step`, which may block in collectives on any tensors of these ranks, once all have come to it.
   * All ranks take the turns of all tasks in one order. `doing` completes "rank 0 is …".
   */
  async turn<T>(doing: string, step: () => T): Promise<T> {
    if (!this.#group) return step();
    const name = this.#names.next("meeting");
    return this.#group.meet(name, doing, null, () => inTurn(name, step));
  }

  /** @internal `allGatherJson`, and then a turn on its results, in one meeting. */
  async turnAfter<V, T>(doing: string, work: () => V | Promise<V>, step: (values: V[]) => T): Promise<T> {
    if (!this.#group) return step([await work()]);
    const name = this.#names.next("meeting");
    let outcome: Outcome<V>;
    let ownError: unknown;
    try {
      outcome = { value: await work() };
    } catch (error) {
      outcome = failed((ownError = error));
    }
    return this.#group.meet(name, doing, outcome, (outcomes) => inTurn(name, () => step(valuesOf(outcomes, ownError))));
  }

  /** @internal Each rank's small result, by way of JSON and without blocking. If `work` fails on any, all throw. */
  allGatherJson<T>(doing: string, work: () => T | Promise<T>): Promise<T[]> {
    return this.turnAfter(doing, work, (values) => values);
  }

  /** @internal Like `allGatherJson`, but it blocks. */
  allGatherJsonSync<T>(doing: string, work: () => T): T[] {
    if (!this.#group) return [work()];
    let outcome: Outcome<T>;
    let ownError: unknown;
    try {
      outcome = { value: work() };
    } catch (error) {
      outcome = failed((ownError = error));
    }
    return valuesOf(this.#group.allGatherJson({ doing, digest: 0 }, outcome), ownError);
  }

  /** @internal This rank's result, which stays here, once `work` has succeeded on all. If it fails on any, all throw. */
  async agree<T>(doing: string, work: () => T | Promise<T>): Promise<T> {
    let result: T | undefined;
    await this.allGatherJson(doing, async () => void (result = await work()));
    return result as T;
  }

  /** @internal Like `agree`, but it blocks. */
  agreeSync<T>(doing: string, work: () => T): T {
    let result: T | undefined;
    this.allGatherJsonSync(doing, () => void (result = work()));
    return result as T;
  }
}

/**
 * All ranks of the job.
 * @example
 * if (world.rank === 0) console.log(world.size, world.stats());
 */
export const world = new Communicator(joinJob(), 0);

/** This rank by itself. */
export const alone = new Communicator(undefined, 1);

export function communicatorOf(comm: unknown): Communicator {
  if (comm === undefined || comm instanceof Communicator) return comm?.current ?? world;
  throw new TensorcError("comm must be `world`, or a communicator that came from it");
}
