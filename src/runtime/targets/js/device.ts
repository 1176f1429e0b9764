/** The `js` target: kernels as JavaScript functions on typed arrays. */
import type { Device, KernelModule, LoadedKernel, Storage } from "../../devices/device.js";
import { Pool } from "../../devices/pool.js";
import { counters } from "../../system/counters.js";

export interface JsStorage extends Storage {
  readonly buffer: ArrayBuffer;
}

const pool = new Pool<JsStorage>((capacity) => ({ capacity, holders: 1, buffer: new ArrayBuffer(capacity) }));

export const jsDevice: Device<JsStorage> = {
  name: "js",
  variant: "js",
  threads: 1,
  allocate: (bytes) => pool.take(bytes),
  recycle: (storage) => pool.give(storage),
  bytesOf: (storage, length) => new Uint8Array(storage.buffer, 0, length),
  load({ source, names, define }: KernelModule): LoadedKernel<JsStorage>[] {
    if (define) return define();
    counters.kernelsCompiled += names.length;
    return new Function(`"use strict";\n${source}\nreturn [${names.join(", ")}];`)() as LoadedKernel<JsStorage>[];
  },
};
