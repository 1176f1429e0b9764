/** Small JSON letters between the ranks of the job, outside any order of collectives. */
import { type Handle, type Mpi, type Slot, areComplete, filled, newSlot, resultOf, status } from "./api.js";

const TAG = 0;

export class Mailbox {
  readonly #readers = new Map<string, (content: never, sender: number) => void>();
  /** Letters stay here until MPI has no more need of their bytes. */
  #outgoing: { readonly bytes: Uint8Array; readonly requests: Slot[] }[] = [];
  #sentLessReceived = 0;

  constructor(
    private readonly mpi: Mpi,
    private readonly comm: Handle,
    private readonly rank: number,
  ) {}

  /** Gives the function that sends letters on a topic. Those from one rank to another arrive in order. */
  topic<T>(name: string, read: (content: T, sender: number) => void): (content: T, to: readonly number[]) => void {
    this.#readers.set(name, read);
    return (content, to) => {
      const { mpi, comm } = this;
      const bytes = Buffer.from(JSON.stringify([name, content]));
      const others = to.filter((rank) => rank !== this.rank);
      const requests = others.map((rank) =>
        filled((slot) => mpi.Isend(bytes, bytes.length, mpi.BYTE, rank, TAG, comm, slot)),
      );
      this.#sentLessReceived += others.length;
      if (!areComplete(mpi, requests)) this.#outgoing.push({ bytes, requests });
      if (others.length < to.length) this.#read(bytes, this.rank);
    };
  }

  /** Whether some letter needs more calls of `deliver` to get out. */
  get isSending(): boolean {
    return this.#outgoing.length > 0;
  }

  deliver(): void {
    const { mpi, comm } = this;
    this.#outgoing = this.#outgoing.filter(({ requests }) => !areComplete(mpi, requests));
    while (resultOf((found) => mpi.Iprobe(mpi.ANY_SOURCE, TAG, comm, found, status))) {
      const sender = status[mpi.SOURCE_FIELD];
      const bytes = Buffer.allocUnsafe(resultOf((count) => mpi.Get_count(status, mpi.BYTE, count)));
      mpi.Recv(bytes, bytes.length, mpi.BYTE, sender, TAG, comm, status);
      this.#sentLessReceived--;
      this.#read(bytes, sender);
    }
  }

  /** Receives the letters that are still on their way, which MPI would complain of at its end. All ranks call it. */
  drain(): void {
    const { mpi, comm } = this;
    const total = newSlot();
    do {
      total[0] = this.#sentLessReceived;
      const requests = [filled((slot) => mpi.Iallreduce(mpi.IN_PLACE, total, 1, mpi.INT, mpi.SUM, comm, slot))];
      do this.deliver();
      while (!areComplete(mpi, requests));
    } while (total[0] !== 0);
    // A send that has been received is still pending here until it is tested.
    while (this.isSending) this.deliver();
  }

  #read(bytes: Buffer, sender: number): void {
    const [name, content] = JSON.parse(bytes.toString()) as [string, never];
    this.#readers.get(name)?.(content, sender);
  }
}
