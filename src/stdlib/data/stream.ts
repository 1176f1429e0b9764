/** Batches from each rank's own iterable. The pass ends when all of them have ended. */
import { TensorcError } from "../../ir/error.js";
import { type Batch, type Feed, type Pass, dispose } from "./feed.js";
import { type Contribution, asBatch, contributionOf, joinRows, together } from "./parts.js";

/** Each item is this rank's part of a batch: a tensor, or an array of them. */
export type Stream = AsyncIterable<unknown> | Iterable<unknown>;

export const isStream = (value: unknown): value is Stream =>
  typeof value === "object" && value !== null && (Symbol.asyncIterator in value || Symbol.iterator in value);

async function* partsOf(open: () => Stream, { device, skip }: Pass): AsyncGenerator<Batch, undefined> {
  let count = 0;
  for await (const item of open()) {
    if (count++ < skip) continue;
    const part = asBatch(item, `batch ${count} of the iterable`);
    if (part.some(({ split, comm }) => split !== null && comm.size > 1)) {
      throw new TensorcError(`batch ${count} of the iterable is split, but it must be this rank's own rows`);
    }
    yield part.map((x) => x.to(device.name));
  }
}

export function feedStream(open: () => Stream, pass: Pass): Feed<Contribution | null> {
  const parts = partsOf(open, pass);
  const start = (): Promise<Batch | undefined> => {
    const coming = parts.next().then(({ value }) => value);
    // Its failure is reported when it is this batch's turn.
    coming.catch(() => undefined);
    return coming;
  };
  let coming = start();
  let own: Batch | undefined;
  return {
    async offer() {
      for (own = await coming; own?.[0].shape[0] === 0;) own = await start();
      coming = start();
      return own ? contributionOf(own) : null;
    },
    take(offers) {
      const whole = together("the ranks' batches", offers, (rank) => `rank ${rank}`);
      const batch = whole && joinRows(own, whole, pass);
      dispose(own);
      return batch;
    },
    prefetch: () => undefined,
    close: () => void parts.return(undefined).catch(() => undefined),
  };
}
