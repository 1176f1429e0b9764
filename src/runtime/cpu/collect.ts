/**
 * V8 answers every 64 MB of new buffers with a full collection, which takes longer than the kernels that filled them.
 * Most results die young, so a quick collection of the young generation frees them first, while they are still cached.
 */
import { createRequire } from "node:module";

const BYTES_BETWEEN_COLLECTIONS = 8 << 20;
/** Blocks this large bring on a full collection whatever is done. */
const LARGEST_COUNTED_BLOCK = 48 << 20;

type Collect = (options: { type: "minor" }) => void;

let collect: Collect | undefined;
let allocated = 0;

/** V8 gives the function only to contexts that are made while its flag is set. */
function findCollector(): Collect {
  const own = (globalThis as { gc?: Collect }).gc;
  if (own) return own;
  const require = createRequire(import.meta.url);
  const { setFlagsFromString } = require("node:v8") as typeof import("node:v8");
  const { runInNewContext } = require("node:vm") as typeof import("node:vm");
  setFlagsFromString("--expose-gc");
  const found = runInNewContext("globalThis.gc") as Collect | undefined;
  setFlagsFromString("--no-expose-gc");
  return found ?? (() => undefined);
}

export function collectBeforeAllocating(bytes: number): void {
  if (bytes >= LARGEST_COUNTED_BLOCK || (allocated += bytes) < BYTES_BETWEEN_COLLECTIONS) return;
  allocated = 0;
  (collect ??= findCollector())({ type: "minor" });
}
