import type { Storage } from "./device.js";

const SMALLEST_CLASS = 64;
/** Size classes lie an eighth of a power of two apart, so that little of a block is wasted. */
const CLASSES_PER_DOUBLING = 8;
export const MAX_IDLE_BYTES = 2 ** 29;
export const MAX_IDLE_MILLISECONDS = 5000;

function sizeClass(bytes: number): number {
  if (bytes <= SMALLEST_CLASS) return SMALLEST_CLASS;
  const power = bytes < 2 ** 31 ? 1 << (31 - Math.clz32(bytes)) : 2 ** Math.floor(Math.log2(bytes));
  const step = Math.max(SMALLEST_CLASS, power / CLASSES_PER_DOUBLING);
  return Math.ceil(bytes / step) * step;
}

/**
 * The arena from which temporaries come. A program gives each one back after its last use, so the next reuses memory
 * that is mapped and probably cached. Fresh pages would cost more than most kernels.
 */
export class Pool<S extends Storage> {
  readonly #idle = new Map<number, S[]>();
  #idleBytes = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly create: (capacity: number) => S,
    private readonly destroy?: (storage: S) => void,
  ) {}

  take(bytes: number): S {
    const capacity = sizeClass(bytes);
    const reused = this.#idle.get(capacity)?.pop();
    if (!reused) return this.create(capacity);
    this.#idleBytes -= capacity;
    reused.holders = 1;
    return reused;
  }

  give(storage: S): void {
    if (this.#idleBytes > 0 && this.#idleBytes + storage.capacity > MAX_IDLE_BYTES) this.clear();
    if (!this.#idle.get(storage.capacity)?.push(storage)) this.#idle.set(storage.capacity, [storage]);
    this.#idleBytes += storage.capacity;
    if (this.#timer !== undefined) return;
    this.#timer = setTimeout(() => this.clear(), MAX_IDLE_MILLISECONDS);
    (this.#timer as { unref?(): void }).unref?.();
  }

  clear(): void {
    if (this.destroy) for (const storage of [...this.#idle.values()].flat()) this.destroy(storage);
    this.#idle.clear();
    this.#idleBytes = 0;
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
