/** What the schedule for GPUs needs to know of one. */
import type { PlainCombiner } from "../../ir/combiner.js";
import { type ScalarType, isBigInteger, isComplex } from "../../ir/dtype.js";

export interface Gpu {
  /** How many neighbouring threads can shuffle values among themselves. */
  readonly warp: number;
  readonly hasShortIndex: boolean;
  hasAtomic(combiner: PlainCombiner, type: ScalarType): boolean;
}

export const gpus = {
  cuda: { warp: 32, hasShortIndex: false, hasAtomic: (combiner, type) => combiner === "sum" || !isComplex(type) },
  webgpu: {
    warp: 1,
    hasShortIndex: true,
    // Its atomics have 32 bits, and only a sum can be done in halves.
    hasAtomic: (combiner, type) => combiner === "sum" || !(isComplex(type) || isBigInteger(type)),
  },
} as const satisfies Record<string, Gpu>;

/** The threads of a workgroup, and the bytes of its shared memory: the most that every WebGPU adapter allows. */
export const GROUP_THREADS = 256;
export const SHARED_BYTES = 16384;
