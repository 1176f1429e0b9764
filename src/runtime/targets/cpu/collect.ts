/**
 * V8 answers every 64 MB of new buffers with a full collection, which takes longer than the kernels that filled them.
 * Most results die young, so a quick collection of the young generation frees them first, while they are still cached.
 */
import { createRequire } from "node:module";

const BYTES_BETWEEN_COLLECTIONS = 8 << 20;

type Collect = (options: { type: "minor" }) => void;

let collectYoung: (() => void) | undefined;
let allocated = 0;

function findCollector(): () => void {
  const require = createRequire(import.meta.url);
  const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
  const { runInNewContext } = require("node:vm") as typeof import("node:vm");
  let collect = (globalThis as { gc?: Collect }).gc;
  if (!collect) {
    // V8 gives the function only to contexts that are made while its flag is set.
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("globalThis.gc") as Collect | undefined;
    setFlagsFromString("--no-expose-gc");
  }
  return () => {
    // Left to a background thread, the buffers would be freed only after the next ones had been counted.
    setFlagsFromString("--no-concurrent-array-buffer-sweeping");
    collect?.({ type: "minor" });
    setFlagsFromString("--concurrent-array-buffer-sweeping");
  };
}

export function countAllocation(bytes: number): void {
  allocated += bytes;
}

/** For the start of a call. Within one, its earlier results would live through two collections, and so become old. */
export function collectIfDue(): void {
  if (allocated < BYTES_BETWEEN_COLLECTIONS) return;
  allocated = 0;
  (collectYoung ??= findCollector())();
}
