/** A rank's part of a tensor: its place among all the elements, and its memory. */
import { platform } from "#platform";
import { type DType, bytesOf } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { elementCount, shardLength, shardStart } from "../../runtime/arrays/shard.js";
import { allocate } from "../../runtime/devices/allocate.js";
import type { Placement } from "../../runtime/devices/device.js";
import { Tensor } from "../../runtime/tensors/tensor.js";

/** In row-major order, a part is a run of `length` elements at `offset` in every `period`. */
export class Runs {
  readonly offset: number = 0;
  readonly length: number;
  readonly period: number;
  /** The number of elements in all the runs. */
  readonly total: number;

  constructor(shape: readonly number[], split: number | null, rank: number, ranks: number) {
    this.length = this.period = this.total = elementCount(shape);
    if (split === null || ranks === 1) return;
    const inner = elementCount(shape.slice(split + 1));
    this.offset = shardStart(shape[split], rank, ranks) * inner;
    this.length = shardLength(shape[split], rank, ranks) * inner;
    this.period = shape[split] * inner;
    this.total = elementCount(shape.slice(0, split)) * this.length;
  }

  /** The position in the whole of an element of the part. */
  positionOf(local: number): number {
    return Math.floor(local / this.length) * this.period + this.offset + (local % this.length);
  }

  /** How many elements of the part lie before a position in the whole. */
  countBefore(position: number): number {
    const inLastPeriod = Math.min(Math.max((position % this.period) - this.offset, 0), this.length);
    return Math.floor(position / this.period) * this.length + inLastPeriod;
  }

  /** Visits the runs within a range of the whole. Each is given by where it starts in that range and among them. */
  forEachIn(start: number, end: number, visit: (spread: number, packed: number, length: number) => void): void {
    const [first, last] = [this.countBefore(start), this.countBefore(end)];
    for (let local = first; local < last;) {
      const length = Math.min(this.length - (local % this.length), last - local);
      visit(this.positionOf(local) - start, local - first, length);
      local += length;
    }
  }
}

const SHORT_COPY_BYTES = 64;

/** Making a view costs more than copying a few bytes. */
export function copyBytes(source: Uint8Array, from: number, target: Uint8Array, to: number, length: number): void {
  if (length > SHORT_COPY_BYTES) target.set(source.subarray(from, from + length), to);
  else for (let at = 0; at < length; at++) target[to + at] = source[from + at];
}

/** Some elements of this rank's part, in place. The whole may be longer than a `Uint8Array` can be. */
export function windowOf(tensor: Tensor, first: number, count: number): Uint8Array {
  const { buffer, byteOffset } = tensor.placement.device.bytesOf(tensor.storage, 0);
  const size = bytesOf(tensor.dtype);
  return new Uint8Array(buffer, byteOffset + first * size, count * size);
}

/** A tensor whose elements are yet to be written. */
export function blankTensor(dtype: DType, shape: readonly number[], split: number | null, place: Placement): Tensor {
  const { total } = new Runs(shape, split, place.comm.rank, place.comm.size);
  return new Tensor(dtype, shape, split, place, allocate(place.device, total * bytesOf(dtype)));
}

export function checkFitsInMemory(bytes: number): void {
  if (bytes <= platform.memoryLimit()) return;
  const [needed, limit] = [bytes, platform.memoryLimit()].map((count) => Number((count / 2 ** 30).toPrecision(3)));
  throw new TensorcError(`it needs ${needed} GiB of memory, but this machine has ${limit} GiB`);
}
