/**
 * MPICH and Open MPI may load UCX, which tries out its memory hooks by growing the C heap a page and shrinking it again.
 * It shrinks the heap even if growing failed, and so unmaps live data. Growing does fail in about one Node process in
 * 150, where V8 has mapped its code right at the heap's end.
 */
import { existsSync, readFileSync } from "node:fs";
import { cLibrary } from "../../system/native-library.js";

const MAPPINGS = "/proc/self/maps";
/** More than the heap grows by before UCX is loaded. */
const SAFE_ROOM = 64 << 20;

/** The bytes from the heap's end to the next mapping. */
function roomAboveHeap(): number {
  const end = Number(cLibrary().bind<(bytes: number) => number | bigint>("uintptr_t sbrk(intptr_t)")(0));
  const mappings = readFileSync(MAPPINGS, "latin1").split("\n");
  const next = mappings.map((line) => parseInt(line, 16)).find((start) => start >= end);
  return (next ?? Infinity) - end;
}

/** Turns the hooks off only where they would do harm, since UCX needs them to keep memory registered with a network. */
export function protectHeapFromUcx(): void {
  if (existsSync(MAPPINGS) && roomAboveHeap() < SAFE_ROOM) process.env.UCX_MEM_EVENTS = "no";
}
