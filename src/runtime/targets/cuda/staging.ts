/** Collectives by MPI, on copies in pinned host memory, which the GPU reads and writes at full speed. */
import { bytesOf } from "../../../ir/dtype.js";
import { elementCount } from "../../arrays/shard.js";
import { type CollectiveName, type NumbersOf, type Started, plannedCollectives } from "../../collectives/planned.js";
import type { Part, Site } from "../../collectives/primitives.js";
import { allocate } from "../../devices/allocate.js";
import { type Device, type Storage, release, retain } from "../../devices/device.js";
import { Pool } from "../../devices/pool.js";
import { ffi } from "../../system/native-library.js";
import { written } from "./checked.js";
import type { Gpu } from "./gpu.js";
import type { CudaStorage } from "./memory.js";

interface Pinned extends Storage {
  readonly address: bigint;
  readonly bytes: Uint8Array;
}

/** Pinned memory as a device that runs no kernels, so that the host's collectives work on it as they are. */
export class Staging implements Device<Pinned> {
  readonly name = "cuda";
  readonly variant = "pinned";
  readonly threads = 1;
  /** The pool frees from a timer too, where nobody could catch an error. */
  #failure: Error | undefined;
  readonly #pool = new Pool<Pinned>(
    (capacity) => {
      const address = written<bigint>((out) => this.gpu.driver.memAllocHost(out, capacity));
      return { capacity, holders: 1, address, bytes: new Uint8Array(ffi().view(address, capacity)) };
    },
    ({ address }) => {
      try {
        this.gpu.driver.memFreeHost(address);
      } catch (error) {
        this.#failure ??= error as Error;
      }
    },
  );

  constructor(private readonly gpu: Gpu) {}

  allocate(bytes: number): Pinned {
    if (this.#failure) throw this.#failure;
    return this.#pool.take(bytes);
  }

  recycle(storage: Pinned): void {
    this.#pool.give(storage);
  }

  bytesOf({ bytes }: Pinned, length: number): Uint8Array {
    return bytes.subarray(0, length);
  }

  load(): never {
    throw new Error("internal error: pinned memory runs no kernels");
  }

  collective(name: CollectiveName, site: Site, parts: readonly Part[], numbersOf: NumbersOf): Started {
    const { driver, stream } = this.gpu;
    const staged = parts.map((part) => {
      const length = elementCount(part.shape) * bytesOf(part.dtype);
      const storage = this.allocate(length);
      if (length > 0) driver.copyToHost(storage.bytes, (part.storage as CudaStorage).address, length, stream);
      return { ...part, storage, isSpent: true };
    });
    this.gpu.finish();
    const started: Started = plannedCollectives[name]({ ...site, device: this }, staged, numbersOf);
    for (const { storage } of staged) release(this, storage);

    let arriving: (readonly [Pinned, CudaStorage])[] = [];
    const outputs = started.outputs.map((output) => {
      if (typeof output === "number") return output;
      const storage = allocate(site.device, output.capacity) as CudaStorage;
      arriving.push([output as Pinned, retain(storage)]);
      return storage;
    });
    const wait = (): void => {
      started.transfer?.wait();
      if (arriving.length === 0) return;
      for (const [{ bytes }, { address }] of arriving) driver.copyToDevice(address, bytes, bytes.length, stream);
      this.gpu.finish();
      for (const [from, to] of arriving) {
        release(this, from);
        release(site.device, to);
      }
      arriving = [];
    };
    return { outputs, transfer: { wait } };
  }
}
