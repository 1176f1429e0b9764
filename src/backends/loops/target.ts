import type { PlainCombiner } from "../../ir/combiner.js";
import type { Expr } from "../../ir/expr.js";
import type { LoopTraits } from "../../ir/passes/loops/portable.js";
import type { Draft } from "../draft.js";
import type { Nest } from "../nest.js";
import type { Survey } from "./survey.js";

/** What a schedule says about running a whole loop in one kernel. A worker is one thread, and takes whole turns. */
export interface LoopTarget {
  readonly traits: LoopTraits;
  /** A call returns before its work is done, so a program that never read anything back must not start to. */
  readonly isAsynchronous: boolean;
  /** The most work for one launch of a loop whose turns must run in order, if a watchdog limits it. */
  readonly maxWorkOfLaunch?: number;
  /** Whether the loop's nodes are better launched one by one, with the whole machine for each. */
  prefersLaunches(survey: Survey, isParallel: boolean): Expr;
  /** How many workers share out independent turns, and how many runs of turns each should get. */
  workersFor(survey: Survey): { readonly workers: Expr; readonly turnsInRun: Expr };
  /** Adds a stage in which the code that `write` adds runs once for each worker. */
  stage(draft: Draft, name: string, workers: Expr, write: (worker: Expr) => void): void;
  /** Writes the loops of a nest, for one worker. */
  emitNest(draft: Draft, nest: Nest): void;
  /** The same, for a nest that stores the terms of a scan along its last axis. */
  emitScan(draft: Draft, nest: Nest, combiner: PlainCombiner): void;
}
