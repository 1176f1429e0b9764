/** Loops in kernels, on a GPU: a worker is a thread, so independent turns become the grid. */
import { ONE, int } from "../../ir/expr.js";
import { add, and, ceildiv, clamp, floordiv, less, maximum, minimum, mul, or } from "../../ir/ops/index.js";
import { emitSerialNest, emitSerialScan } from "../loops/serial-nest.js";
import type { LoopTarget } from "../loops/target.js";
import { GROUP_THREADS, type Gpu } from "./machine.js";
import { gridStage } from "./workgroup.js";

/** What one thread does in about the time of a launch. */
const WORK_OF_LAUNCH = 2 ** 9;
/** What one thread does in well under a second, after which a watchdog may end a kernel. */
const MAX_WORK_OF_THREAD = 2 ** 20;
/** What all workers together may take of scratch memory, unless one needs more. */
const SCRATCH_BYTES = 2 ** 26;
/** Enough to keep a large GPU busy. */
const MAX_WORKERS = 2 ** 16;

export const loopsOnGpu = ({ hasShortIndex, isAsynchronous }: Gpu): LoopTarget => ({
  traits: { isNarrow: hasShortIndex, interchanges: false },
  isAsynchronous,
  maxWorkOfLaunch: MAX_WORK_OF_THREAD,
  prefersLaunches({ largestShared, largestSwap, workOfTurn, turns }, isParallel) {
    const isLarge = less(WORK_OF_LAUNCH, maximum(largestShared, largestSwap));
    return or(less(MAX_WORK_OF_THREAD, workOfTurn), isParallel ? and(isLarge, less(turns, GROUP_THREADS)) : isLarge);
  },
  workersFor({ turns, scratchBytes }) {
    const affordable = floordiv(int(SCRATCH_BYTES), maximum(scratchBytes, 1));
    return { workers: clamp(minimum(turns, affordable), 1, MAX_WORKERS), turnsInRun: ONE };
  },
  stage(draft, name, workers, write) {
    if (workers === ONE) return gridStage(draft, name, ONE, ({ group }) => write(group), 1);
    gridStage(draft, name, ceildiv(workers, GROUP_THREADS), ({ code, group, thread }) => {
      const worker = code.let("worker", add(mul(group, GROUP_THREADS), thread));
      code.if(less(worker, workers), () => write(worker));
    });
  },
  emitNest: (draft, nest) => emitSerialNest(draft.code, nest),
  emitScan: (draft, nest, combiner) => emitSerialScan(draft.code, nest, combiner),
});
