/** What the schedule for GPUs needs to know of one. */
import type { PlainCombiner } from "../../ir/combiner.js";
import { type ScalarType, isBigInteger, isComplex } from "../../ir/dtype.js";
import { type Expr, FALSE } from "../../ir/expr.js";
import { THREADS, less } from "../../ir/ops/index.js";

export interface Gpu {
  /** How many neighbouring threads can shuffle values among themselves. */
  readonly warp: number;
  readonly hasShortIndex: boolean;
  /** Whether reading a result back suspends a program. */
  readonly isAsynchronous: boolean;
  /**
   * Whether a processor stands in for it, so that shared memory is no faster than any other and barriers are dear.
   * A host expression, since a program may be compiled before its adapter is known.
   */
  readonly isSoftware: Expr;
  hasAtomic(combiner: PlainCombiner, type: ScalarType): boolean;
}

/** Even the smallest real GPU needs so many threads to keep it busy. */
const LEAST_HARDWARE_THREADS = 1024;

export const gpus = {
  cuda: {
    warp: 32,
    hasShortIndex: false,
    isAsynchronous: false,
    isSoftware: FALSE,
    hasAtomic: (combiner, type) => combiner === "sum" || !isComplex(type),
  },
  webgpu: {
    warp: 1,
    hasShortIndex: true,
    isAsynchronous: true,
    isSoftware: less(THREADS, LEAST_HARDWARE_THREADS),
    // Its atomics have 32 bits, and only a sum can be done in halves.
    hasAtomic: (combiner, type) => combiner === "sum" || !(isComplex(type) || isBigInteger(type)),
  },
} as const satisfies Record<string, Gpu>;

/** The threads of a workgroup, and the bytes of its shared memory: the most that every WebGPU adapter allows. */
export const GROUP_THREADS = 256;
export const SHARED_BYTES = 16384;
