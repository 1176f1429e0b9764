/** An open WebGPU device: its buffers, and the batch of commands that is being gathered. */
import { TensorcError } from "../../../ir/error.js";
import type { DeferredError } from "../../devices/deferred-error.js";
import type { Storage } from "../../devices/device.js";
import { Batch, SCALAR_BYTES, USAGE } from "./batch.js";

export interface WebGpuStorage extends Storage {
  /** The bytes that were asked for. */
  length: number;
  /** Made at its first use. */
  buffer?: GPUBuffer;
  /** The batch that used it last. */
  usedIn?: Batch;
  /** On the commands that filled it. */
  deferredError?: DeferredError;
  /** Never touched. It makes the collector see the buffer's size, and so run in time. */
  ballast?: ArrayBuffer;
}

const MAP_MODE_READ = 1;
const LEAST_WEIGHED_BYTES = 2 ** 20;

const inWords = (bytes: number): number => Math.ceil(bytes / 4) * 4;

/** Asks for the adapter's highest limits, since a device gets only the defaults otherwise. */
export async function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  return adapter.requestDevice({ requiredLimits: { maxBufferSize, maxStorageBufferBindingSize } });
}

export class Session {
  readonly uniforms: GPUBuffer;
  /** The most bytes that an array may have. Offsets are 32-bit signed integers. */
  readonly largestArray: number;
  #batch: Batch | undefined;
  #loss: TensorcError | undefined;
  readonly #collected = new FinalizationRegistry<GPUBuffer>((buffer) => buffer.destroy());

  constructor(readonly device: GPUDevice) {
    const { maxBufferSize, maxStorageBufferBindingSize } = device.limits;
    this.largestArray = Math.floor(Math.min(maxBufferSize, maxStorageBufferBindingSize, 2 ** 31 - 2 ** 12) / 64) * 64;
    this.uniforms = device.createBuffer({ size: 2 * SCALAR_BYTES, usage: USAGE.UNIFORM | USAGE.COPY_DST });
    void device.lost.then(({ message }) => {
      this.#loss = new TensorcError(
        `the WebGPU device was lost: ${message}`,
        undefined,
        "Its tensors are gone. Start the program again.",
      );
    });
  }

  /** The batch that is being filled, or a new one. It is submitted once the running code yields. */
  openBatch(): Batch {
    if (!this.#batch) queueMicrotask(() => this.submit());
    return (this.#batch ??= new Batch(this.device, this.uniforms));
  }

  submit(): void {
    const batch = this.#batch;
    this.#batch = undefined;
    batch?.submit();
  }

  checkSize(bytes: number): void {
    if (bytes <= this.largestArray) return;
    const [needed, limit] = [bytes, this.largestArray].map((count) => Math.ceil(count / 2 ** 20).toLocaleString("en"));
    const reason = `a tensor of ${needed} MiB is too big for this WebGPU adapter, which binds at most ${limit} MiB at once`;
    throw new TensorcError(reason, undefined, "Work in pieces, split it over several ranks, or use another target.");
  }

  newBuffer(bytes: number): GPUBuffer {
    this.openBatch();
    return this.device.createBuffer({ size: bytes, usage: USAGE.STORAGE | USAGE.COPY_SRC | USAGE.COPY_DST });
  }

  /** The buffer, for a command of the current batch. */
  use(storage: WebGpuStorage, isWritten: boolean): GPUBuffer {
    const batch = this.openBatch();
    // One whose making failed is of no use to its next owner.
    if (isWritten && storage.usedIn?.hasFailed) storage.buffer = undefined;
    if (!storage.buffer) {
      storage.buffer = this.newBuffer(Math.min(storage.capacity, this.largestArray));
      this.#collected.register(storage, storage.buffer);
      if (storage.capacity >= LEAST_WEIGHED_BYTES) storage.ballast = new ArrayBuffer(storage.capacity);
    }
    batch.dependOn(storage.deferredError);
    if (isWritten) storage.deferredError = batch.deferredError;
    storage.usedIn = batch;
    return storage.buffer;
  }

  write(storage: WebGpuStorage, bytes: Uint8Array): void {
    // A write goes ahead of the commands that are still being gathered.
    if (storage.usedIn === this.#batch) this.submit();
    const [buffer, bulk] = [this.use(storage, true), bytes.length - (bytes.length % 4)];
    if (bulk > 0) this.device.queue.writeBuffer(buffer, 0, bytes.buffer, bytes.byteOffset, bulk);
    if (bulk < bytes.length)
      this.device.queue.writeBuffer(
        buffer,
        bulk,
        Uint8Array.from({ length: 4 }, (_, at) => bytes[bulk + at]),
      );
  }

  copy(from: WebGpuStorage, to: WebGpuStorage, length: number): void {
    this.openBatch().copy(this.use(from, false), 0, this.use(to, true), 0, inWords(length));
  }

  async read(storage: WebGpuStorage, length: number): Promise<Uint8Array> {
    const batch = this.openBatch();
    const size = Math.max(4, inWords(length));
    const staging = this.device.createBuffer({ size, usage: USAGE.MAP_READ | USAGE.COPY_DST });
    batch.copy(this.use(storage, false), 0, staging, 0, size);
    try {
      await this.#outcome(
        batch.deferredError,
        new Promise((resolve) => batch.afterSubmitting(() => resolve(staging.mapAsync(MAP_MODE_READ)))),
      );
      return new Uint8Array(staging.getMappedRange().slice(0, length));
    } finally {
      staging.destroy();
    }
  }

  async wait({ deferredError }: WebGpuStorage): Promise<void> {
    this.submit();
    await this.#outcome(deferredError, this.device.queue.onSubmittedWorkDone());
  }

  /** Throws the cause of a failure, which the failed step itself seldom names. */
  async #outcome(deferredError: DeferredError | undefined, step: Promise<unknown>): Promise<void> {
    const outcomes = await Promise.allSettled([deferredError?.settled, step]);
    const failure = outcomes.find((outcome) => outcome.status === "rejected");
    if (failure && failure === outcomes[1]) await new Promise((resolve) => setTimeout(resolve));
    if (this.#loss) throw this.#loss;
    if (failure) throw failure.reason;
  }
}
