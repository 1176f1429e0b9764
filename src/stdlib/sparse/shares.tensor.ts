/** Shares out the rows of a sparse algorithm among threads, in runs of equal work. */
import { fromExpr, independently, op } from "../../compiler/trace/index.js";

/** So many steps repay waking a core. */
const STEPS_OF_CORE = 2 ** 14;
/** A device with so many threads is a GPU, whose threads cost nothing to start but have little memory each. */
const LEAST_GPU_THREADS = 2 ** 9;
const MAX_GPU_SHARES = 2 ** 16;
/** What all of a GPU's threads together may take of scratch memory, unless one needs more. */
const GPU_SCRATCH_BYTES = 2 ** 26;

export interface Walk {
  readonly rows: number;
  /** About how many steps all rows take. */
  readonly steps: number;
  /** The steps that all earlier rows take. Without it, all rows take the same. */
  readonly stepsBefore?: (row: number) => number;
  /** About how much memory a share makes for itself. */
  readonly scratchBytes?: number;
}

function countShares({ rows, steps, scratchBytes = 1 }: Walk): number {
  const threads = fromExpr(op.THREADS);
  const onCores = Math.floor((steps + rows) / STEPS_OF_CORE);
  const onGpu = Math.min(Math.floor(GPU_SCRATCH_BYTES / Math.max(scratchBytes, 1)), MAX_GPU_SHARES);
  return Math.max(Math.min(threads < LEAST_GPU_THREADS ? onCores : onGpu, threads, rows), 1);
}

/** The first row before which there is so much work, or else the end. A row counts as a step too. */
function rowAfter(work: number, { rows, stepsBefore = () => 0 }: Walk): number {
  let low = 0;
  let high = rows;
  while (low < high) {
    const middle = low + Math.floor((high - low) / 2);
    if (stepsBefore(middle) + middle < work) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Calls `visit` for runs of rows, all at once and in one kernel. So no run may touch an element that another writes, and
 * no index is checked. A tensor that `visit` makes is its own. One from outside that it assigns into loses all that it
 * held before.
 */
export function forEachShare(walk: Walk, visit: (first: number, end: number) => void): void {
  const { rows, stepsBefore = () => 0 } = walk;
  const shares = countShares(walk);
  independently(() => {
    for (let share = 0; share < shares; share++) {
      const work = Math.ceil((stepsBefore(rows) + rows) / shares);
      visit(rowAfter(share * work, walk), rowAfter((share + 1) * work, walk));
    }
  });
}

/** The same, for rows that need no scratch memory. */
export function forEachRow(walk: Walk, visit: (row: number) => void): void {
  forEachShare(walk, (first, end) => {
    for (let row = first; row < end; row++) visit(row);
  });
}
