/**
 * The GPU's memory. Blocks are reused in the order of the stream, so giving one back waits for nothing.
 * The collector cannot see how much a dropped tensor holds here, so this runs it whenever the heap has doubled.
 */
import { createRequire } from "node:module";
import type { Storage } from "../../devices/device.js";
import { Pool } from "../../devices/pool.js";
import { CudaError, written } from "./checked.js";
import { type Address, driverConstants } from "./driver-api.js";
import type { Gpu } from "./gpu.js";

export interface CudaStorage extends Storage {
  readonly address: Address;
}

const FIRST_COLLECTION_BYTES = 2 ** 28;
/** A small block counts as this much, since asking the driver for one costs more than its bytes. */
const LEAST_WEIGHT = 2 ** 14;

const weightOf = (capacity: number): number => Math.max(capacity, LEAST_WEIGHT);

export class GpuMemory {
  readonly #blocks = new Map<Address, { readonly capacity: number; readonly owner: WeakRef<CudaStorage> }>();
  readonly #pool = new Pool<CudaStorage>(
    (capacity) => this.#create(capacity),
    (storage) => this.#free(storage),
  );
  #weight = 0;
  #collectAt = FIRST_COLLECTION_BYTES;
  /** The pool frees from a timer too, where nobody could catch an error. */
  #failure: Error | undefined;

  constructor(private readonly gpu: Gpu) {}

  /** Throws a RangeError if there is no room. */
  take(bytes: number): CudaStorage {
    if (this.#failure) throw this.#failure;
    if (this.#weight > this.#collectAt) this.#reclaim();
    return this.#tryToTake(bytes) ?? this.#takeAfterClearing(bytes);
  }

  give(storage: CudaStorage): void {
    this.#pool.give(storage);
  }

  #tryToTake(bytes: number): CudaStorage | undefined {
    try {
      return this.#pool.take(bytes);
    } catch (error) {
      if (error instanceof CudaError && error.status === driverConstants.CUDA_ERROR_OUT_OF_MEMORY) return undefined;
      throw error;
    }
  }

  #takeAfterClearing(bytes: number): CudaStorage {
    this.#reclaim();
    this.#pool.clear();
    const storage = this.#tryToTake(bytes);
    if (storage) return storage;
    const held = [...this.#blocks.values()].reduce((sum, { capacity }) => sum + capacity, 0);
    const [used, all] = [held, this.gpu.bytes].map((count) => Math.round(count / 2 ** 20));
    throw new RangeError(`${this.gpu.name} has ${all} MiB, and tensors that are still in use hold ${used} MiB`);
  }

  #create(capacity: number): CudaStorage {
    const storage = this.#own(
      written((out) => this.gpu.driver.memAlloc(out, capacity)),
      capacity,
    );
    this.#weight += weightOf(capacity);
    return storage;
  }

  #own(address: Address, capacity: number): CudaStorage {
    const storage = { address, capacity, holders: 1 };
    this.#blocks.set(address, { capacity, owner: new WeakRef(storage) });
    return storage;
  }

  #free({ address, capacity }: CudaStorage): void {
    this.#blocks.delete(address);
    this.#weight -= weightOf(capacity);
    try {
      this.gpu.finish();
      this.gpu.driver.memFree(address);
    } catch (error) {
      this.#failure ??= error as Error;
    }
  }

  /** Gives the pool the blocks of the tensors that nothing can reach. */
  #reclaim(): void {
    (collect ??= collector())();
    const lost = [...this.#blocks].filter(([, { owner }]) => !owner.deref());
    for (const [address, { capacity }] of lost) this.#pool.give(this.#own(address, capacity));
    const inUse = this.#weight - lost.reduce((sum, [, { capacity }]) => sum + weightOf(capacity), 0);
    this.#collectAt = Math.max(FIRST_COLLECTION_BYTES, 2 * inUse, this.#weight);
  }
}

let collect: (() => void) | undefined;

/**
 * A full collection that works inside a synchronous loop. A weak reference keeps its target until a queue of
 * microtasks has run dry, so this runs an empty script in a context that has a queue of its own.
 */
function collector(): () => void {
  const require = createRequire(import.meta.url);
  const [v8, vm] = [require("node:v8") as typeof import("node:v8"), require("node:vm") as typeof import("node:vm")];
  v8.setFlagsFromString("--expose-gc");
  const context = vm.createContext({}, { microtaskMode: "afterEvaluate" });
  return () => (vm.runInContext("gc", context) as () => void)();
}
