/** Moves a tensor's elements between devices and between ranks, without compiling anything. */
import { bytesOf } from "../../ir/dtype.js";
import { copyRegion, regionOf, shardBox, wholeBox } from "../arrays/box.js";
import { formatShape } from "../arrays/format.js";
import { elementCount } from "../arrays/shard.js";
import { redistribute, siteOf } from "../collectives/primitives.js";
import type { Device } from "../devices/device.js";
import { enqueue, jobOf } from "../devices/queue.js";
import { allocate, checkDTypeOn } from "../targets/registry.js";
import { bytesFrom, stagingDevice, storeOn } from "./host-copies.js";
import { Tensor } from "./tensor.js";

export const isSpread = (x: Tensor): boolean => x.split !== null && x.comm.size > 1;

/** Whether reading it means waiting for a promise. */
export const isFar = (x: Tensor): boolean => x.isPending || x.placement.device.remote?.isAsynchronous === true;

/** This rank's part: in place on the host, and else a copy. */
export const localBytes = (x: Tensor): Uint8Array | Promise<Uint8Array> =>
  bytesFrom(x.placement.device, x.storage, elementCount(x.localShape) * bytesOf(x.dtype));

const copyOn = (device: Device, like: Tensor, bytes: Uint8Array): Tensor =>
  new Tensor(like.dtype, like.shape, like.split, { device, comm: like.comm }, storeOn(device, bytes));

/** Gives `use` the bytes that this rank's part has at this place in the queue. With `together`, it may communicate. */
export async function whenRead<T>(
  x: Tensor,
  use: (bytes: Uint8Array, source: Tensor) => T,
  together = false,
): Promise<T> {
  const held = x.held();
  const communicates = together && isSpread(x);
  const read = async (): Promise<T> => {
    try {
      // An error in the data is the likelier cause, so it goes first.
      const [verdict, bytes] = await Promise.allSettled([held.verdict?.settled, localBytes(held)]);
      if (verdict.status === "rejected") throw verdict.reason;
      if (bytes.status === "rejected") throw bytes.reason;
      const run = (): T => use(bytes.value, held);
      return communicates ? await held.comm.queued.turn("reading a split tensor", run) : run();
    } finally {
      held.dispose();
    }
  };
  return held.isPending || communicates ? enqueue(jobOf(read)) : read();
}

/** Gives `use` a tensor that the host can read at once, and all ranks together. */
export function whenOnHost<T>(x: Tensor, use: (copy: Tensor) => T): T | Promise<T> {
  if (!isFar(x)) return use(x);
  const useCopy = (bytes: Uint8Array, source: Tensor): T => {
    const copy = copyOn(stagingDevice, source, bytes);
    try {
      return use(copy);
    } finally {
      copy.dispose();
    }
  };
  return whenRead(x, useCopy, true);
}

function pending(like: Tensor, split: number | null, device: Device, arrival: Tensor | Promise<Tensor>): Tensor {
  Promise.resolve(arrival).catch(() => undefined);
  return new Tensor(like.dtype, like.shape, split, { device, comm: like.comm }, undefined).expect(() => arrival);
}

export function moved(x: Tensor, device: Device): Tensor {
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
export function redistributed(x: Tensor, split: number | null, doing = "re-splitting a tensor"): Tensor {
  const { dtype, shape, placement } = x;
  const { device, comm } = placement;
  if (comm.size === 1) return x.held(() => ({ split }));
  const viaHost = (copy: Tensor): Tensor => moved(redistributed(copy, split, doing), device);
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
  return new Tensor(dtype, shape, split, placement, storage);
}
