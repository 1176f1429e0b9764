/** Rectangular parts of a global array, and where their bytes lie in a rank's memory. */
import { elementCount, shardLength, shardStart } from "./shard.js";

export interface Box {
  readonly start: readonly number[];
  readonly length: readonly number[];
}

export const wholeBox = (shape: readonly number[]): Box => ({ start: shape.map(() => 0), length: shape });

/** The part that a rank holds under the standard cut. */
export function shardBox(shape: readonly number[], split: number | null, rank: number, ranks: number): Box {
  if (split === null) return wholeBox(shape);
  return slab(shape, split, shardStart(shape[split], rank, ranks), shardLength(shape[split], rank, ranks));
}

/** A range of one axis, with all of the others. */
export function slab(shape: readonly number[], axis: number, start: number, length: number): Box {
  return { start: shape.map((_, at) => (at === axis ? start : 0)), length: shape.with(axis, length) };
}

export function intersect(a: Box, b: Box): Box {
  const start = a.start.map((first, axis) => Math.max(first, b.start[axis]));
  const end = (box: Box, axis: number): number => box.start[axis] + box.length[axis];
  return { start, length: start.map((first, axis) => Math.max(0, Math.min(end(a, axis), end(b, axis)) - first)) };
}

export const contains = (outer: Box, inner: Box): boolean =>
  elementCount(intersect(outer, inner).length) === elementCount(inner.length);

export const sameBox = (a: Box, b: Box): boolean =>
  a.start.every((first, axis) => first === b.start[axis] && a.length[axis] === b.length[axis]);

/** Strided bytes. The last axis counts single bytes, so its stride is 1. */
export interface Region {
  readonly memory: Uint8Array;
  readonly offset: number;
  readonly lengths: readonly number[];
  readonly strides: readonly number[];
}

export const byteCount = (region: Region): number => elementCount(region.lengths);

export function byteRange(memory: Uint8Array, offset: number, length: number): Region {
  return { memory, offset, lengths: [length], strides: [1] };
}

/** Where `part` lies in memory that holds `held` densely, row-major. */
export function regionOf(memory: Uint8Array, held: Box, part: Box, elementBytes: number): Region {
  const strides = held.length.map((_, axis) => elementCount(held.length.slice(axis + 1)) * elementBytes);
  const offset = strides.reduce((sum, stride, axis) => sum + (part.start[axis] - held.start[axis]) * stride, 0);
  return { memory, offset, lengths: [...part.length, elementBytes], strides: [...strides, 1] };
}

/** The same bytes in the same order, with as few axes as possible. */
export function coalesce(region: Region): Region {
  const lengths = [1];
  const strides = [1];
  for (let axis = region.lengths.length - 1; axis >= 0; axis--) {
    if (region.strides[axis] === lengths[0] * strides[0]) {
      lengths[0] *= region.lengths[axis];
    } else if (region.lengths[axis] !== 1) {
      lengths.unshift(region.lengths[axis]);
      strides.unshift(region.strides[axis]);
    }
  }
  return { ...region, lengths, strides };
}

/** Cuts a region into pieces of at most `limit` bytes. The cuts depend on its lengths alone, so two ranks agree. */
export function* piecesOf(region: Region, limit: number, axis = 0): Generator<Region> {
  const bytes = byteCount(region);
  if (bytes === 0) return;
  if (bytes <= limit) return yield region;
  const rows = region.lengths[axis];
  const step = Math.max(1, Math.floor(limit / (bytes / rows)));
  for (let row = 0; row < rows; row += step) {
    const lengths = region.lengths.with(axis, Math.min(step, rows - row));
    yield* piecesOf({ ...region, offset: region.offset + row * region.strides[axis], lengths }, limit, axis + 1);
  }
}

/** A run shorter than this is copied faster by a loop than by making a view of it. */
const SHORT_RUN = 64;

/** Copies between two regions of equal lengths. */
export function copyRegion(from: Region, to: Region): void {
  if (byteCount(from) === 0) return;
  const { lengths } = from;
  const [source, target] = [from.memory, to.memory];
  let outer = lengths.length;
  let run = 1;
  while (outer > 0 && from.strides[outer - 1] === run && to.strides[outer - 1] === run) run *= lengths[--outer];
  const copy = (axis: number, read: number, write: number): void => {
    if (axis < outer) {
      for (let row = 0; row < lengths[axis]; row++) {
        copy(axis + 1, read + row * from.strides[axis], write + row * to.strides[axis]);
      }
    } else if (run < SHORT_RUN) {
      for (let at = 0; at < run; at++) target[write + at] = source[read + at];
    } else {
      target.set(source.subarray(read, read + run), write);
    }
  };
  copy(0, from.offset, to.offset);
}
