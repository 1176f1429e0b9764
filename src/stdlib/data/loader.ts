import { TensorcError } from "../../ir/error.js";
import type { Placement, TargetName } from "../../runtime/devices/device.js";
import { type Communicator, communicatorOf } from "../../runtime/ranks/world.js";
import { deviceNamed, deviceOrDefault } from "../../runtime/targets/registry.js";
import { checkOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { drawSeed } from "../random/keyed.js";
import { count, optional, requireThat } from "../settings.js";
import type { Batch, Source } from "./feed.js";
import { type Reading, readShards } from "./files.js";
import { asBatch } from "./parts.js";
import { type Batching, feedRows } from "./rows.js";
import { type Stream, feedStream, isStream } from "./stream.js";

export interface LoaderOptions extends Partial<Batching>, Reading {
  /** The rows of a batch on all ranks together. By default 32. */
  readonly batchSize?: number;
  /** Takes the rows in another order in each epoch. By default false. */
  readonly shuffle?: boolean;
  /** Leaves out a last batch that is short. */
  readonly dropLast?: boolean;
  /** By default it is drawn from `random`. */
  readonly seed?: number;
  /** Where batches go when the loader is iterated. `train` puts them where the model is. */
  readonly device?: TargetName;
  readonly comm?: Communicator;
}

export type LoaderSource =
  Tensor | readonly Tensor[] | readonly (string | URL)[] | Stream | ((epoch: number) => Stream);

/** Each `for await` over it is one epoch of batches, which are arrays of tensors that are split by rows. */
export class Loader implements AsyncIterable<Batch> {
  #epochs = 0;

  /** @internal */
  constructor(
    /** @internal */
    readonly open: Source,
    /** @internal */
    readonly settings: { comm: Communicator; device: TargetName; seed: number; batchSize?: number },
  ) {}

  /** @internal The same data, for other ranks or another device. */
  movedTo(comm: Communicator, device: TargetName): Loader {
    return new Loader(this.open, { ...this.settings, comm, device });
  }

  /** @internal Says how the data is cut into batches. All ranks call it. */
  async batching(placement: Placement): Promise<string> {
    if (this.settings.batchSize === undefined) return "an iterable";
    const feed = await this.open({ ...placement, epoch: 0, skip: 0 });
    feed.close();
    return `${feed.extent?.rows} rows in batches of ${this.settings.batchSize}`;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Batch, undefined> {
    const [comm, epoch] = [this.settings.comm.duplicate(), this.#epochs++];
    try {
      const [seed] = await comm.allGatherJson("starting an epoch", () => this.settings.seed);
      const feed = await this.open({ comm, device: deviceNamed(this.settings.device), epoch, seed, skip: 0 });
      const take = (offers: readonly unknown[]): Batch | undefined => {
        const batch = feed.take(offers);
        feed.prefetch();
        return batch;
      };
      try {
        for (let batch; (batch = await comm.turnAfter("taking a batch", () => feed.offer(), take));) yield batch;
      } finally {
        feed.close();
      }
    } finally {
      comm.free();
    }
  }
}

const PLACING = ["device", "comm"];
const BATCHING = ["batchSize", "shuffle", "dropLast", "seed", ...PLACING];

function fromStream(source: Stream | ((epoch: number) => Stream)): Source {
  let isSpent = false;
  return (pass) =>
    feedStream(() => {
      const stream = typeof source === "function" ? source(pass.epoch) : source;
      requireThat(isStream(stream), "what the function of data.loader returns", "an iterable", stream);
      if (isSpent) {
        const hint = "Give data.loader a function that makes a new one for each epoch.";
        throw new TensorcError("the iterator of data.loader was used up by an earlier epoch", undefined, hint);
      }
      isSpent = stream === source && "next" in stream;
      return stream;
    }, pass);
}

function fromFiles(paths: readonly (string | URL)[], options: LoaderOptions, batching: Batching): Source {
  let rows: Batch | undefined;
  return async (pass) => {
    if (!rows?.[0].comm.hasSameRanks(pass.comm)) rows = await readShards(paths, options, pass);
    return feedRows(rows, batching, pass);
  };
}

/**
 * Batches from tensors with a row for each sample, from a list of shard files, or from each rank's own iterable of
 * batches, for which a function may make a new one in each epoch. A seed gives the same batches on any number of ranks.
 * @example
 * const sizes = [];
 * for await (const [x] of data.loader([zeros([5, 3])], { batchSize: 2 })) sizes.push(x.shape[0]);
 * sizes; // [2, 2, 1]
 */
export function loader(source: LoaderSource, options: LoaderOptions = {}): Loader {
  const items: readonly unknown[] = Array.isArray(source) ? source : [source];
  const isPath = (item: unknown): item is string | URL => typeof item === "string" || item instanceof URL;
  const isFiles = items.length > 0 && items.every(isPath);
  const isOwn = typeof source === "function" || (isStream(source) && !Array.isArray(source));
  const kind = isOwn ? "data.loader of an iterable" : "data.loader";
  checkOptions(kind, options, isOwn ? PLACING : isFiles ? [...BATCHING, "load", "prepare"] : BATCHING);
  optional("boolean", kind, options, ["shuffle", "dropLast"]);
  optional("function", kind, options, ["prepare"]);

  const { batchSize = 32, shuffle = false, dropLast = false } = options;
  const batching = { batchSize: count(batchSize, "batchSize"), shuffle, dropLast };
  const data = isOwn || isFiles ? [] : asBatch(source, "the data of data.loader").map((x) => x.held());
  const settings = {
    comm: communicatorOf(options.comm ?? data.find(({ split }) => split !== null)?.comm),
    device: deviceOrDefault(options.device ?? data.at(0)?.device).name,
    seed: count(options.seed ?? (shuffle ? drawSeed() : 0), "the seed of data.loader", 0),
  };
  if (isOwn) return new Loader(fromStream(source), settings);
  const open: Source = isFiles
    ? fromFiles([...items], { ...options }, batching)
    : (pass) => feedRows(data, batching, pass);
  return new Loader(open, { ...settings, batchSize });
}

/** A loader as it is. An iterable has its batches already, so it needs none of its own. */
export function asLoader(given: unknown, what: string): Loader {
  if (given instanceof Loader) return given;
  const isOwn = typeof given === "function" || (isStream(given) && !Array.isArray(given) && !(given instanceof Tensor));
  requireThat(isOwn, what, "a loader", given, "Make one with data.loader([x, y], { batchSize }).");
  return loader(given as Stream);
}
