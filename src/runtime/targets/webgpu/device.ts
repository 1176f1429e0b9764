/** The `webgpu` target. Its device opens asynchronously, so whatever is asked of it until then is kept and replayed. */
import { TensorcError } from "../../../ir/error.js";
import { DeferredError } from "../../devices/deferred-error.js";
import type { Device, KernelModule, LoadedKernel, RemoteMemory } from "../../devices/device.js";
import { Pool } from "../../devices/pool.js";
import { counters } from "../../system/counters.js";
import { WebGpuKernel } from "./kernel.js";
import { Session, type WebGpuStorage, requestDevice } from "./session.js";

/** A software adapter has few cores, and pays dearly for each barrier. */
const BUSY_THREADS = { hardware: 2 ** 16, software: 2 ** 9 };

export const WEBGPU_LACKS = ["float64", "complex128"] as const;

export class WebGpuDevice implements Device<WebGpuStorage> {
  readonly name = "webgpu";
  readonly variant = "webgpu";
  threads = BUSY_THREADS.hardware;
  readonly lacks = WEBGPU_LACKS;
  readonly opened: Promise<Session>;
  #session: Session | undefined;
  readonly #early: ((session: Session) => void)[] = [];
  readonly #pool = new Pool<WebGpuStorage>(
    (capacity) => ({ capacity, holders: 1, length: 0 }),
    (storage) => this.#run([], (session) => (session.submit(), storage.buffer?.destroy())),
  );

  /** `adapter` rejects with what is missing. */
  constructor(adapter: Promise<GPUAdapter>) {
    this.opened = adapter.then(async (found) => {
      const session = (this.#session = new Session(await requestDevice(found)));
      if (found.info.isFallbackAdapter) this.threads = BUSY_THREADS.software;
      for (const action of this.#early.splice(0)) action(session);
      return session;
    });
    this.opened.catch(() => undefined);
  }

  /** Runs a command that fills `outputs`. If it is put off and then fails, reading them says why. */
  #run(outputs: readonly WebGpuStorage[], command: (session: Session) => void): void {
    if (this.#session) return command(this.#session);
    const largest = Math.max(0, ...outputs.map(({ length }) => length));
    this.#early.push((session) => {
      try {
        session.checkSize(largest);
        command(session);
      } catch (error) {
        for (const output of outputs) output.deferredError = DeferredError.of([], [Promise.reject(error as Error)]);
      }
    });
  }

  /** Takes its place among the commands now, so that the storage may be reused at once. */
  #ask<T>(question: (session: Session) => Promise<T>): Promise<T> {
    if (this.#session) return question(this.#session);
    return new Promise((resolve, reject) => {
      this.opened.catch(reject);
      this.#early.push((session) => resolve(question(session)));
    });
  }

  readonly remote: RemoteMemory<WebGpuStorage> = {
    isAsynchronous: true,
    write: (storage, given) => {
      const bytes = this.#session ? given : given.slice();
      this.#run([storage], (session) => session.write(storage, bytes));
    },
    read: (storage, length) => this.#ask((session) => session.read(storage, length)),
    copy: (from, to, length) => this.#run([to], (session) => session.copy(from, to, length)),
    wait: (storage) => this.#ask((session) => session.wait(storage)),
  };

  allocate(bytes: number): WebGpuStorage {
    this.#session?.checkSize(bytes);
    const storage = this.#pool.take(bytes);
    storage.length = bytes;
    storage.deferredError = undefined;
    return storage;
  }

  recycle(storage: WebGpuStorage): void {
    this.#pool.give(storage);
  }

  bytesOf(): never {
    throw new TensorcError(
      "the elements of a tensor on webgpu are not on the host",
      undefined,
      "Read them with await x.data().",
    );
  }

  load({ source, layouts = [] }: KernelModule): LoadedKernel<WebGpuStorage>[] {
    counters.kernelsCompiled += layouts.length;
    let module: GPUShaderModule | undefined;
    return layouts.map((layout) => {
      let kernel: WebGpuKernel | undefined;
      return (arrays, scalars) => {
        const outputs = arrays.filter((_, at) => layout.writes[at]);
        this.#run(outputs, (session) => {
          // Inside a batch's error scopes.
          session.openBatch();
          module ??= session.device.createShaderModule({ code: source });
          (kernel ??= new WebGpuKernel(session, module, layout)).launch(arrays, scalars);
        });
      };
    });
  }
}

export async function adapterOf(gpu: GPU, remedy?: string): Promise<GPUAdapter> {
  const adapter = await gpu.requestAdapter({ powerPreference: "high-performance" });
  if (!adapter)
    throw new TensorcError('the target "webgpu" is not available: WebGPU found no adapter', undefined, remedy);
  return adapter;
}

export function describeAdapter({ info }: GPUAdapter): string {
  const name = [...new Set([info.vendor, info.device || info.architecture, info.description])]
    .filter(Boolean)
    .join(", ");
  return `${name}${info.isFallbackAdapter ? " (software)" : ""}`;
}
