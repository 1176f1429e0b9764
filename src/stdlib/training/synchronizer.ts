/** How the ranks keep their copies of a model alike. */
import type { Batch } from "../data/feed.js";
import type { Key } from "../random/keyed.js";
import { type Summary, refusalOf, summaryFrom } from "./divergence.js";
import type { Learner } from "./learner.js";
import type { Cycle } from "./options.js";
import type { Outcome } from "./step.js";

export type Step = (batch: Batch, key: Key) => Outcome;

export interface Synchronizer {
  /** What a checkpoint keeps of it, as JSON. */
  state: unknown;
  /** Starts a step, in a turn. The result ends it and gives the loss. If it throws, the model stays as it was. */
  start(batch: Batch, key: Key, epoch: number): () => Promise<number>;
  /** What there is to tell of the epoch, if anything. */
  endEpoch(epoch: number, loss: number): Cycle | undefined;
  /** Leaves the same tensors on all ranks. */
  settle(): Promise<void> | undefined;
}

/** Applies a step and gives its loss, unless that or a tensor is no longer finite. */
export function conclude(learner: Learner, summary: Summary, outcome: Outcome | undefined): number {
  const refusal = refusalOf(learner, summary);
  if (!refusal) {
    learner.apply(outcome?.changes ?? []);
    learner.countStep();
  }
  if (outcome) for (const tensor of [outcome.loss, outcome.summary, ...outcome.changes]) tensor?.dispose();
  if (refusal) throw refusal;
  return summary.loss;
}

/** All ranks take every step together, and so never differ. */
export function inLockstep(learner: Learner, step: Step): Synchronizer {
  return {
    state: null,
    start(batch, key) {
      const outcome = step(batch, key);
      return async () => conclude(learner, summaryFrom(await outcome.summary.data()), outcome);
    },
    endEpoch: () => undefined,
    settle: () => undefined,
  };
}
