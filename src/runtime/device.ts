/** The fastest first. */
export const targetNames = ["cpu", "js"] as const;
export type TargetName = (typeof targetNames)[number];

/** A block of a device's memory. Once written it never changes, so tensors may share it without anyone noticing. */
export interface Storage {
  readonly capacity: number;
  /** How many tensors and temporaries hold it. One that is collected never lets go; the storage is collected too. */
  holders: number;
}

/** Runs one kernel on its arrays and its scalars, each in the order that its back end gave them. */
export type Launch<S extends Storage = Storage> = {
  // A method's type, so that a device may narrow its storage.
  launch(arrays: readonly S[], scalars: readonly number[]): void;
}["launch"];

/** The kernels of one program, in a target's language. */
export interface KernelModule {
  readonly source: string;
  readonly names: readonly string[];
  /** A bundle holds JavaScript kernels as code in place of `source`, so that a page need not allow `eval`. */
  readonly define?: () => Launch[];
}

export interface Device<S extends Storage = Storage> {
  readonly name: TargetName;
  /** Which of the target's schedules suits this machine, such as "avx512". */
  readonly variant: string;
  /** How many tasks may run at once. Each needs scratch memory of its own. */
  readonly threads: number;
  /** Its contents are undefined, and it has one holder. */
  allocate(bytes: number): S;
  /** Takes back storage that nothing holds. */
  recycle(storage: S): void;
  /** The first bytes of the storage, in place. */
  bytesOf(storage: S, length: number): Uint8Array;
  load(module: KernelModule): Launch<S>[];
}

export function retain<S extends Storage>(storage: S): S {
  storage.holders++;
  return storage;
}

export function release(device: Device, storage: Storage): void {
  if (--storage.holders === 0) device.recycle(storage);
}
