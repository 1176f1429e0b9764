import type { DType, ScalarType } from "../../ir/dtype.js";
import type { Communicator } from "../ranks/world.js";

/** The fastest first. */
export const targetNames = ["cpu", "cuda", "webgpu", "js"] as const;
export type TargetName = (typeof targetNames)[number];

/** A block of a device's memory. Only its sole holder writes into it, so tensors may share it unnoticed. */
export interface Storage {
  readonly capacity: number;
  /** How many tensors and temporaries hold it. One that is collected never lets go; the storage is collected too. */
  holders: number;
}

/** Runs one kernel on its arrays and its scalars, each in the order that its back end gave them. */
export type LoadedKernel<S extends Storage = Storage> = {
  // A method's type, so that a device may narrow its storage.
  launch(arrays: readonly S[], scalars: readonly number[]): void;
}["launch"];

export interface KernelLayout {
  /** Whether it writes each of its arrays. */
  readonly writes: readonly boolean[];
  readonly scalars: readonly ScalarType[];
  /** One launch each, in order. The number of workgroups, which may be 0, is given outright or is one of the scalars. */
  readonly stages: readonly {
    readonly entry: string;
    readonly threads: number;
    readonly groups: number | { readonly scalar: number };
  }[];
}

/** The memory of a GPU, which the host can only copy to and from. Each array has room up to a multiple of 64 bytes. */
export interface RemoteMemory<S extends Storage = Storage> {
  /** Whether `read` and `wait` give promises. A program that reads is then suspended. */
  readonly isAsynchronous: boolean;
  /** Fills the first bytes of new storage. The caller may change `bytes` as soon as this returns. */
  write(storage: S, bytes: Uint8Array): void;
  /** A copy of the first bytes, as the launches so far leave them. The caller may release the storage at once. */
  read(storage: S, length: number): Uint8Array | Promise<Uint8Array>;
  /** Fills the first bytes of new storage with those of another. */
  copy(from: S, to: S, length: number): void;
  /** Waits for the work that fills the storage, and throws if the device failed in it. */
  wait(storage: S): void | Promise<void>;
}

/** The kernels of one program, in a target's language. */
export interface KernelModule {
  readonly source: string;
  readonly names: readonly string[];
  /** For a GPU: how to launch each. */
  readonly layouts?: readonly KernelLayout[];
  /** A bundle holds JavaScript kernels as code in place of `source`, so that a page need not allow `eval`. */
  readonly define?: () => LoadedKernel[];
}

export interface Device<S extends Storage = Storage> {
  readonly name: TargetName;
  /** Which of the target's schedules suits this machine, such as "avx512". */
  readonly variant: string;
  /** How many tasks may run at once, each with scratch memory of its own. On a GPU, how many threads keep it busy. */
  readonly threads: number;
  /** Runs before each call of a compiled function. */
  readonly beforeCall?: () => void;
  /** Its contents are undefined, and it has one holder. */
  allocate(bytes: number): S;
  /** Takes back storage that nothing holds. */
  recycle(storage: S): void;
  /** The size of a core's second-level cache, if it is known. */
  readonly cacheBytes?: number;
  /** The dtypes that it lacks. */
  readonly lacks?: readonly DType[];
  /** Absent if the device's memory is the host's. */
  readonly remote?: RemoteMemory<S>;
  /** The first bytes of the storage, in place. A device with `remote` memory throws. */
  bytesOf(storage: S, length: number): Uint8Array;
  load(module: KernelModule): LoadedKernel<S>[];
}

/** Where a tensor lives. */
export interface Placement {
  readonly device: Device;
  readonly comm: Communicator;
}

export function retain<S extends Storage>(storage: S): S {
  storage.holders++;
  return storage;
}

export function release(device: Device, storage: Storage): void {
  if (--storage.holders === 0) device.recycle(storage);
}
