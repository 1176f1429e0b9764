import { constants } from "node:buffer";
import { memoryLimit } from "../../system/memory-limit.js";
import { cLibrary, ffi } from "../../system/native-library.js";
import { countAllocation } from "./collect.js";
import { Leases } from "./leases.js";
import { fromRecycledPages } from "./recycle.js";

/** Memory that kernels and JavaScript both see. `address` is that of `byteOffset`, valid while all its fields are reachable. */
export interface NativeMemory {
  readonly buffer: ArrayBuffer;
  readonly byteOffset: number;
  readonly address: number;
  /** If the memory is lent, it is so for as long as this is reachable. */
  readonly token?: object;
}

const CACHE_LINE = 64;
const HUGE_PAGE = 2 << 20;
const MADV_HUGEPAGE = 14;
/** From here on, malloc would map each block afresh. */
const LEAST_RECYCLED_BLOCK = 128 << 10;

/** Smaller blocks die young before they add up to a full collection, and a token would cost more than it saves. */
const LEAST_LENT_BLOCK = 16 << 20;

/** An ArrayBuffer takes microseconds to make, so small blocks share a slab, which lives as long as any of them. */
const SLAB_BYTES = 16 << 10;
const LARGEST_SLAB_BLOCK = 1 << 10;
/** The widest element, `complex128`. */
const SMALLEST_ALIGNMENT = 16;

type Madvise = (address: bigint, length: number, advice: number) => number;

let slab: NativeMemory | undefined;
let slabUsed = 0;
let leases: { readonly pool: Leases<NativeMemory> | undefined } | undefined;
let madvise: Madvise | undefined;

/**
 * Allocates memory that the garbage collector frees and never moves. It is not zeroed. A block of 64 bytes or more
 * starts on a cache line.
 */
export function allocateNative(bytes: number): NativeMemory {
  if (!(bytes >= 0)) throw new RangeError(`Cannot allocate ${bytes} bytes`);
  if (bytes <= LARGEST_SLAB_BLOCK) return cutFromSlab(bytes);
  countAllocation(bytes);
  if (bytes < LEAST_RECYCLED_BLOCK) return allocateAligned(bytes, CACHE_LINE);
  if (bytes < HUGE_PAGE) return fromRecycledPages(bytes, () => allocateAligned(bytes, CACHE_LINE));
  if (bytes > memoryLimit()) {
    throw new RangeError(
      `Out of memory: ${inGigabytes(bytes)} are needed, but there are ${inGigabytes(memoryLimit())}`,
    );
  }
  return process.platform === "linux" ? allocateHugePages(bytes) : allocateAligned(bytes, CACHE_LINE);
}

function cutFromSlab(bytes: number): NativeMemory {
  let start = roundUp(slabUsed, bytes < CACHE_LINE ? SMALLEST_ALIGNMENT : CACHE_LINE);
  if (!slab || start + bytes > SLAB_BYTES) {
    slab = allocateAligned(SLAB_BYTES, CACHE_LINE);
    start = 0;
  }
  slabUsed = start + bytes;
  return { buffer: slab.buffer, byteOffset: slab.byteOffset + start, address: slab.address + start };
}

/** Faulting memory in by 4 KB pages takes many times longer than an elementwise kernel takes to fill it. */
function allocateHugePages(bytes: number): NativeMemory {
  const length = roundUp(bytes, HUGE_PAGE);
  const pool = length < LEAST_LENT_BLOCK ? undefined : (leases ??= { pool: Leases.open<NativeMemory>() }).pool;
  return pool ? pool.lend(length, () => newHugePages(length)) : newHugePages(length);
}

function newHugePages(length: number): NativeMemory {
  const memory = fromRecycledPages(length, () => allocateAligned(length, HUGE_PAGE));
  madvise ??= cLibrary().bind<Madvise>("int madvise(void *, size_t, int)");
  // Only advice: a kernel without huge pages refuses it, and the memory works all the same.
  madvise(BigInt(memory.address), length, MADV_HUGEPAGE);
  return memory;
}

function allocateAligned(bytes: number, alignment: number): NativeMemory {
  const buffer = allocateBuffer(bytes + alignment);
  const base = Number(ffi().address(buffer));
  const address = roundUp(base, alignment);
  return { buffer, byteOffset: address - base, address };
}

function allocateBuffer(bytes: number): ArrayBuffer {
  try {
    // What is too long for a Buffer comes straight from the kernel, so its zeros cost nothing.
    return bytes < constants.MAX_LENGTH ? Buffer.allocUnsafeSlow(bytes).buffer : new ArrayBuffer(bytes);
  } catch (cause) {
    throw new RangeError(`Out of memory: the system refused ${inGigabytes(bytes)}`, { cause });
  }
}

function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

function inGigabytes(bytes: number): string {
  return `${(bytes / 1e9).toLocaleString("en", { maximumSignificantDigits: 3 })} GB`;
}
