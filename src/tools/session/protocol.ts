// What a plugin asks of the thread that runs the user's `.tensor.ts` files.
import type { MessagePort } from "node:worker_threads";
import type { TargetName } from "../../runtime/devices/device.js";
import type { Fault } from "../faults.js";

/** A file, with the text to use in place of what is on disk, for it and for any file that it imports. */
export interface Subject {
  readonly path: string;
  readonly texts: ReadonlyMap<string, string>;
}

export interface Output {
  /** Where the module will lie. Its source map is relative to that. */
  readonly path: string;
  readonly format: "esm" | "cjs";
  readonly targets: readonly TargetName[];
  /** If false, functions are compiled when they are called. */
  readonly prebuild: boolean;
  /** Whether it need run only on this machine. */
  readonly isDraft?: boolean;
}

/** Traces every function of a file. With `output`, it also compiles the file. */
export interface Request extends Subject {
  readonly output?: Output;
}

export interface Reply {
  readonly faults: readonly Fault[];
  /** The files that were read. */
  readonly dependencies: readonly string[];
  /** A description of each tensor that the source passed to the global function `PROBE`. */
  readonly probed: readonly string[];
  /** Absent if any fault is an error. */
  readonly module?: { readonly code: string; readonly map: string };
}

/** It describes its first argument, and returns its last. */
export const PROBE = "$tensorcProbe";

export interface WorkerData {
  readonly port: MessagePort;
  /** The worker sets it to a `Signal`, and wakes whoever waits on it. */
  readonly signal: Int32Array;
  /** Loads the rewriter at once, since files are going to change. */
  readonly expectsEdits: boolean;
}

export const Signal = { busy: 0, replied: 1, ended: 2 } as const;

/** Each request loads the user's files afresh, under a number of its own in this parameter of their URLs. */
export const GENERATION = "tensorc-generation";
