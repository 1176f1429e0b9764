/** Moves a tensor's elements between devices and between ranks, without compiling anything. */
import { type DType, bytesOf } from "../../ir/dtype.js";
import { copyRegion, regionOf, shardBox, wholeBox } from "../arrays/box.js";
import { formatShape } from "../arrays/format.js";
import { elementCount } from "../arrays/shard.js";
import { redistribute, siteOf } from "../collectives/primitives.js";
import { allocate, checkDTypeOn } from "../devices/allocate.js";
import type { DeferredError } from "../devices/deferred-error.js";
import type { Device, Placement, Storage } from "../devices/device.js";
import { enqueue, jobOf } from "../devices/queue.js";
import type { Communicator } from "../ranks/world.js";
import { bytesFrom, stagingDevice, storeOn } from "./host-copies.js";

/** How a tensor describes its elements. */
export interface Labels {
  readonly shape: readonly number[];
  readonly split: number | null;
  readonly placement: Placement;
}

/** What this file needs of `Tensor`, which is `T`, and whose methods call it. */
interface Stored<T> extends Labels {
  readonly dtype: DType;
  readonly localShape: readonly number[];
  readonly comm: Communicator;
  readonly identity: number;
  readonly storage: Storage;
  readonly isPending: boolean;
  readonly deferredError: DeferredError | undefined;
  held(labels?: () => Partial<Labels>): T;
  withStorage(storage: Storage | undefined, split: number | null, device: Device): T;
  expect(make: () => T | Promise<T>): T;
  dispose(): void;
}

export const isSpread = (x: Labels): boolean => x.split !== null && x.placement.comm.size > 1;

/** Whether reading it means waiting for a promise. */
export const isFar = <T>(x: Stored<T>): boolean => x.isPending || x.placement.device.remote?.isAsynchronous === true;

/** This rank's part: in place on the host, and else a copy. */
export const localBytes = <T>(x: Stored<T>): Uint8Array | Promise<Uint8Array> =>
  bytesFrom(x.placement.device, x.storage, elementCount(x.localShape) * bytesOf(x.dtype));

const copyOn = <T>(device: Device, like: Stored<T>, bytes: Uint8Array): T =>
  like.withStorage(storeOn(device, bytes), like.split, device);

/** Gives `use` the bytes that this rank's part has at this place in the queue. With `together`, it may communicate. */
export async function whenRead<T extends Stored<T>, R>(
  x: Stored<T>,
  use: (bytes: Uint8Array, source: T) => R,
  together = false,
): Promise<R> {
  const held = x.held();
  const communicates = together && isSpread(x);
  const read = async (): Promise<R> => {
    try {
      const reading = new Promise<Uint8Array>((resolve) => resolve(localBytes(held)));
      // An error in the data is the likelier cause, so it goes first.
      const [earlier, bytes] = await Promise.allSettled([held.deferredError?.report(), reading]);
      if (earlier.status === "rejected") throw earlier.reason;
      if (bytes.status === "rejected") throw bytes.reason;
      const run = (): R => use(bytes.value, held);
      return communicates ? await held.comm.queued.turn("reading a split tensor", run) : run();
    } finally {
      held.dispose();
    }
  };
  return held.isPending || communicates ? enqueue(jobOf(read)) : read();
}

/** Gives `use` a tensor that the host can read at once, and all ranks together. */
export function whenOnHost<T extends Stored<T>, R>(x: T & Stored<T>, use: (copy: T) => R): R | Promise<R> {
  if (!isFar(x)) return use(x);
  const useCopy = (bytes: Uint8Array, source: T): R => {
    const copy = copyOn(stagingDevice, source, bytes);
    try {
      return use(copy);
    } finally {
      copy.dispose();
    }
  };
  return whenRead(x, useCopy, true);
}

function pending<T extends Stored<T>>(
  like: Stored<T>,
  split: number | null,
  device: Device,
  arrival: T | Promise<T>,
): T {
  Promise.resolve(arrival).catch(() => undefined);
  return like.withStorage(undefined, split, device).expect(() => arrival);
}

export function moved<T extends Stored<T>>(x: Stored<T>, device: Device): T {
  if (device === x.placement.device) return x.held();
  checkDTypeOn(device, x.dtype);
  if (!isFar(x)) return copyOn(device, x, localBytes(x) as Uint8Array);
  return pending(
    x,
    x.split,
    device,
    whenRead(x, (bytes, source) => copyOn(device, source, bytes)),
  );
}

/** `doing` completes "rank 0 is …". */
export function redistributed<T extends Stored<T>>(
  x: T & Stored<T>,
  split: number | null,
  doing = "re-splitting a tensor",
): T {
  const { dtype, shape, placement } = x;
  const { device, comm } = placement;
  if (comm.size === 1) return x.held(() => ({ split }));
  const viaHost = (copy: T): T => moved(redistributed(copy, split, doing), device);
  if (isFar(x)) return pending(x, split, device, whenOnHost(x, viaHost));
  if (device.remote) return viaHost(moved(x, stagingDevice));

  const cutOn = (axis: number | null) => (rank: number) => shardBox(shape, axis, rank, comm.size);
  const [source, part] = [x.storage, cutOn(split)(comm.rank)];
  const length = elementCount(part.length) * bytesOf(dtype);
  const storage = allocate(device, length);
  if (x.split === null) {
    copyRegion(
      regionOf(localBytes(x) as Uint8Array, wholeBox(shape), part, bytesOf(dtype)),
      regionOf(device.bytesOf(storage, length), part, part, bytesOf(dtype)),
    );
  } else {
    const site = siteOf(placement, `${doing} (${dtype} ${formatShape(shape)})`, [x]);
    redistribute(site, source, storage, bytesOf(dtype), cutOn(x.split), cutOn(split)).wait();
  }
  return x.withStorage(storage, split, device);
}
