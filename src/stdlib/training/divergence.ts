/** Finds, within a step's own kernels, whether it would turn a finite element of the model into NaN or an infinity. */
import { type Expr, cast, compute, constant, op, reduce, traced } from "../../compiler/trace/index.js";
import { isInexact } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { sum } from "../reductions.js";
import type { Changes, Learner } from "./learner.js";

/** What a step would do. It has changed nothing yet, so it can be thrown away. */
export interface Proposal {
  readonly changes: Changes;
  /** The loss, and then the place of the first tensor that diverges, or -1. They are one tensor, to be read at once. */
  readonly summary: Tensor;
}

/** An element that was not finite before, as in a mask, may stay so. */
const diverges = (before: Expr, after: Expr): Expr => op.and(op.isfinite(before), op.not(op.isfinite(after)));

function divergesAnywhere(given: Tensor, changed: Tensor): Expr {
  const [before, after] = [traced(given), traced(changed)];
  const count = reduce("sum", [], before.sizes, (_, at) =>
    cast(diverges(before.element(at), after.element(at)), "float32"),
  );
  return op.less(0, count.element([]));
}

/** Within a trace. Only the weights are watched: a moment that turns NaN takes its parameter with it. */
export function propose({ weights }: Learner, tensors: readonly Tensor[], changes: Changes, loss?: Tensor): Proposal {
  const value = loss ? traced(sum(loss)).element([]) : constant(0, "float32");
  const first = changes
    .slice(0, weights.length)
    .reduceRight(
      (later, next, place) =>
        next && isInexact(next.dtype) ? op.select(divergesAnywhere(tensors[place], next), place, later) : later,
      constant(-1, value.type),
    );
  return {
    changes,
    summary: compute([constant(2, "index")], ([at]) => op.select(op.equal(at, 0), value, first), null),
  };
}

/** Within a trace: the same, but with changes that leave all as it is if any tensor diverges. */
export function madeHarmless(tensors: readonly Tensor[], { changes, summary }: Proposal): Proposal {
  const isSound = op.less(traced(summary).element([constant(1, "index")]), 0);
  const choose = (next: Tensor, given: Tensor): Tensor =>
    compute(traced(given).sizes, (at) => op.select(isSound, traced(next).element(at), traced(given).element(at)));
  return { changes: changes.map((next, place) => next && choose(next, tensors[place])), summary };
}

export interface Summary {
  readonly loss: number;
  /** The place among the learner's tensors of the first that diverges, or -1. */
  readonly diverging: number;
}

export function summaryFrom(elements: ArrayLike<number | bigint>): Summary {
  return { loss: Number(elements[0]), diverging: Number(elements[1]) };
}

const KEPT = "The model is as it was before that step.";

/** Why a step of this summary must not be taken, if it must not. */
export function refusalOf(
  { names, weights }: Pick<Learner, "names" | "weights">,
  { loss, diverging }: Summary,
): TensorcError | undefined {
  if (!Number.isFinite(loss)) {
    const hint = `${KEPT} Look for NaN in the data, or lower the learning rate.`;
    return new TensorcError(`the loss is ${loss}`, undefined, hint);
  }
  if (diverging < 0) return undefined;
  const cause = weights.at(diverging)?.isTrained === false ? "the batch" : "the gradient";
  const hint = `${KEPT} A finite loss can have a gradient that is not, as sqrt has at 0. Or the learning rate is too high.`;
  return new TensorcError(`${cause} would make ${names[diverging]} NaN or infinite`, undefined, hint);
}

/** Nothing can be read from `webgpu` without waiting. A step there is made harmless, and a later call tells of it. */
const isReadLate = (learner: Learner): boolean => learner.device.remote?.isAsynchronous ?? false;

/** The `propose` for steps that go to `takeAtOnce`. */
export const proposeAtOnce: typeof propose = (learner, tensors, changes, loss) => {
  const proposal = propose(learner, tensors, changes, loss);
  return isReadLate(learner) ? madeHarmless(tensors, proposal) : proposal;
};

const lateRefusals = new WeakMap<Learner, unknown>();

/** For the callers that cannot wait: takes a step, or throws if a tensor would diverge. The proposal is used up. */
export function takeAtOnce(learner: Learner, { changes, summary }: Proposal): void {
  const { names, weights } = learner;
  const refuseIfDiverging = (step: number, elements: ArrayLike<number | bigint>): void => {
    const found = summaryFrom(elements);
    const refusal = found.diverging < 0 ? undefined : refusalOf({ names, weights }, found);
    if (refusal) throw new TensorcError(`at step ${step}: ${refusal.reason}`, undefined, refusal.hint);
  };
  const step = learner.progress.steps + 1;
  try {
    const late = lateRefusals.get(learner);
    if (lateRefusals.delete(learner)) throw late;
    if (!isReadLate(learner)) refuseIfDiverging(step, summary.dataSync());
    else
      summary
        .data()
        .then((elements) => refuseIfDiverging(step, elements))
        .catch((error: unknown) => lateRefusals.set(learner, lateRefusals.get(learner) ?? error));
    learner.apply(changes);
    learner.countStep();
  } finally {
    for (const tensor of [summary, ...changes]) tensor?.dispose();
  }
}
