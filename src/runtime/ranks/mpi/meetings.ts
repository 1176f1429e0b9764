/**
 * Lets asynchronous tasks communicate, in whatever order each rank's event loop gets to them.
 *
 * Each rank tells the first rank of the group when it has come to a meeting. Once all have, that rank calls the
 * meeting, and everyone acts in the order of its calls. So an action may block in collectives: the other ranks are in
 * the same action, or will be as soon as they poll, which they also do while their main program is blocked.
 */
import type { Mailbox } from "./mailbox.js";

interface Arrival {
  readonly name: string;
  readonly members: readonly number[];
  readonly value: unknown;
}

interface Call {
  readonly name: string;
  readonly values: unknown[];
}

export class Meetings {
  /** Whether an action is running. */
  isActing = false;
  /** Letters sent, less letters read. Over all ranks, it adds up to those that are on their way. */
  unreadLetters = 0;
  readonly #attended = new Map<string, { readonly doing: string; readonly act: (values: unknown[]) => void }>();
  readonly #called: Call[] = [];
  /** On the first rank of a group: who has come so far, and the meetings that all have come to. */
  readonly #arrivals = new Map<string, Map<number, unknown>>();
  readonly #complete: (Call & Pick<Arrival, "members">)[] = [];
  readonly #arrive: (arrival: Arrival, to: readonly number[]) => void;
  readonly #call: (call: Call, to: readonly number[]) => void;

  constructor(mailbox: Mailbox) {
    this.#call = mailbox.topic<Call>("call", (call) => {
      this.unreadLetters--;
      this.#called.push(call);
    });
    this.#arrive = mailbox.topic<Arrival>("arrival", ({ name, members, value }, sender) => {
      this.unreadLetters--;
      const present = (this.#arrivals.get(name) ?? new Map<number, unknown>()).set(sender, value);
      this.#arrivals.set(name, present);
      if (present.size < members.length) return;
      this.#arrivals.delete(name);
      this.#complete.push({ name, members, values: members.map((member) => present.get(member)) });
    });
  }

  /** What this rank is waiting to meet for. */
  get awaited(): string[] {
    return [...this.#attended.values()].map(({ doing }) => doing);
  }

  attend<T, R>(name: string, members: readonly number[], doing: string, value: T, act: (values: T[]) => R): Promise<R> {
    return new Promise((resolve, reject) => {
      this.unreadLetters++;
      this.#arrive({ name, members, value }, [members[0]]);
      const settle = (values: unknown[]): void => {
        try {
          resolve(act(values as T[]));
        } catch (error) {
          reject(error as Error);
        }
      };
      this.#attended.set(name, { doing, act: settle });
    });
  }

  /** Whether another rank's call is waiting to be acted on. */
  get isCalled(): boolean {
    return this.#called.length > 0 && !this.isActing;
  }

  /** Whether `hold` has anything to do. */
  get isDue(): boolean {
    return this.isCalled || this.#complete.length > 0;
  }

  /** Acts on the oldest call. */
  answer(): void {
    const { name, values } = this.#called.shift() as Call;
    const meeting = this.#attended.get(name);
    this.#attended.delete(name);
    this.isActing = true;
    meeting?.act(values);
    this.isActing = false;
  }

  /**
   * Holds the next meeting that is due, on a rank that is not blocked. One at a time, so that whatever awaits it runs
   * before the next on every rank.
   */
  hold(): void {
    const next = this.isCalled ? undefined : this.#complete.shift();
    if (next) {
      this.unreadLetters += next.members.length;
      this.#call({ name: next.name, values: next.values }, next.members);
    }
    if (this.isCalled) this.answer();
  }
}
