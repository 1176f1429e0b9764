/** What every source of batches does. */
import type { Placement } from "../../runtime/devices/device.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";

/** Tensors with one number of rows, each split on its first axis. */
export type Batch = readonly Tensor[];

/** One pass over the data. */
export interface Pass extends Placement {
  /** From 0. It picks the order of the rows. */
  readonly epoch: number;
  /** How many batches to leave out, as they were trained on before a checkpoint. */
  readonly skip: number;
  /** What shuffles the rows. Without it they come in order, and none is dropped. */
  readonly seed?: number;
}

/** For each batch, every rank makes an offer on its own, and then all take the batch together, in a turn. */
export interface Feed<Offer = unknown> {
  /** How many rows and batches a whole pass has, if that is known. */
  readonly extent?: { readonly rows: number; readonly batches: number };
  /** It travels as JSON. */
  offer(): Offer | Promise<Offer>;
  /** The caller owns the batch. There is none after the last. */
  take(offers: readonly Offer[]): Batch | undefined;
  /** In the same turn, once the work on that batch has been started. */
  prefetch(): void;
  close(): void;
}

export type Source = (pass: Pass) => Feed | Promise<Feed>;

export function dispose(tensors: readonly Tensor[] | undefined): void {
  for (const tensor of tensors ?? []) tensor.dispose();
}

/** The same tensor on a device. The one that is given is used up. */
export function movedTo({ name }: Placement["device"], x: Tensor): Tensor {
  if (x.device === name) return x;
  const moved = x.to(name);
  x.dispose();
  return moved;
}
