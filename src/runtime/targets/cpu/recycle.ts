/**
 * glibc hands every big block back to the system when the collector frees it, and the system clears each page of the
 * next one. That takes several times as long as an elementwise kernel. So big results come from malloc's own heap,
 * which keeps freed pages until the program has been idle for a while.
 */
import { MAX_IDLE_BYTES, MAX_IDLE_MILLISECONDS } from "../../devices/pool.js";
import { cLibrary } from "../../system/native-library.js";

/** From malloc.h. */
const M_TRIM_THRESHOLD = -1;
const M_MMAP_THRESHOLD = -3;
const M_MMAP_MAX = -4;
const DEFAULT_MMAP_MAX = 65536;
/** Where glibc would raise the threshold by itself, which it stops doing once any option is set. */
const LARGEST_MMAP_THRESHOLD = 32 << 20;
/** Larger blocks would leave holes too big to put up with. */
const LARGEST_RECYCLED_BLOCK = 256 << 20;

interface Malloc {
  option(name: number, value: number): number;
  trim(spare: number): number;
}

let malloc: Malloc | null | undefined;
let idleTimer: NodeJS.Timeout | undefined;

function openMalloc(): Malloc | null {
  try {
    const option = cLibrary().bind<Malloc["option"]>("int mallopt(int, int)");
    const trim = cLibrary().bind<Malloc["trim"]>("int malloc_trim(size_t)");
    option(M_MMAP_THRESHOLD, LARGEST_MMAP_THRESHOLD);
    option(M_TRIM_THRESHOLD, MAX_IDLE_BYTES);
    return { option, trim };
  } catch {
    // Another C library, with a policy of its own.
    return null;
  }
}

export function fromRecycledPages<T>(bytes: number, allocate: () => T): T {
  if (malloc === undefined) malloc = openMalloc();
  const heap = malloc;
  if (!heap || bytes > LARGEST_RECYCLED_BLOCK) return allocate();
  idleTimer = idleTimer?.refresh() ?? setTimeout(() => heap.trim(0), MAX_IDLE_MILLISECONDS).unref();
  heap.option(M_MMAP_MAX, 0);
  try {
    return allocate();
  } finally {
    heap.option(M_MMAP_MAX, DEFAULT_MMAP_MAX);
  }
}
