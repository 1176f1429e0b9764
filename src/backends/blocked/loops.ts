/** Loops in kernels, on cores: a worker is a thread, and each node of a turn runs in vectors. */
import { type Expr, int } from "../../ir/expr.js";
import { and, ceildiv, clamp, less, lessEqual, maximum, mul, or } from "../../ir/ops/index.js";
import { ON_CORES } from "../../ir/passes/loops/portable.js";
import { productOf } from "../../ir/polynomial.js";
import type { Draft } from "../draft.js";
import { emitSerialNest, pointsIn } from "../loops/serial-nest.js";
import type { LoopTarget } from "../loops/target.js";
import { type Nest, lengthOf } from "../nest.js";
import type { Machine } from "./machine.js";
import { GRAIN, threadsFor } from "./partition.js";
import { emitUntiled } from "./rows.js";
import { emitScan } from "./scan.js";

// None of these depends on the thread count, so neither do the bits of a result.
/** From this work on, a node gains more from a second thread than its launch costs. */
const SHARED_WORK = 2 * GRAIN;
/** From this work on, a product gains more from tiles and panels. */
const TILED_WORK = 2 ** 16;
/** A kernel swaps two tensors by copying them, which from this size on takes longer than a launch. */
const SWAPPED_ELEMENTS = 2 ** 10;
/** So many independent turns keep the threads busy, however large each is. */
const MANY_TURNS = 16;
const RUNS_PER_WORKER = 16;
/** A fold of fewer terms is over before vectors would have been set up and folded again. */
const SHORT_FOLD = 8;
const FEW_POINTS = 4;

export const loopsOnCores = (machine: Machine): LoopTarget => ({
  traits: ON_CORES,
  isAsynchronous: false,
  prefersLaunches({ largestShared, largestProduct, largestSwap, turns }, isParallel) {
    const isLarge = lessEqual(SHARED_WORK, largestShared);
    const isBetterOnHost = or(lessEqual(TILED_WORK, largestProduct), lessEqual(SWAPPED_ELEMENTS, largestSwap));
    return or(isBetterOnHost, isParallel ? and(isLarge, less(turns, MANY_TURNS)) : isLarge);
  },
  workersFor({ turns, workOfTurn }) {
    const workers = clamp(turns, 1, threadsFor(mul(turns, workOfTurn)));
    return { workers, turnsInRun: maximum(ceildiv(turns, mul(workers, RUNS_PER_WORKER)), 1) };
  },
  stage: (draft, name, workers, write) => draft.stage(name, workers, write),
  emitNest: (draft, nest) => emitInTurn(draft, machine, nest),
  emitScan: (draft, nest, combiner) => emitScan(draft.code, machine, nest, combiner),
});

function emitInTurn(draft: Draft, machine: Machine, nest: Nest): void {
  const serially = (): void => emitSerialNest(draft.code, nest);
  const inVectors = (): void => emitUntiled(draft, machine, nest);
  if (pointsIn(nest.axes) > FEW_POINTS) return inVectors();
  if (nest.folds.length === 0) return serially();
  const terms: Expr = productOf([int(1), ...nest.reduced.map(lengthOf)]);
  if (!terms.onHost) return inVectors();
  draft.code.if(less(terms, SHORT_FOLD), serially, inVectors);
}
