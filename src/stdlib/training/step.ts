/**
 * One step as one program: forward pass, backward pass and update. The batch is split and the parameters are not, so
 * each gradient is a sum over a split axis, and the planner puts in the all-reduce.
 */
import {
  type TracedTensor,
  copyOf,
  currentTrace,
  fail,
  fromExpr,
  nameAs,
  noteMembers,
  op,
  resolved,
  traced,
  withSplit,
  type Value,
} from "../../compiler/trace/index.js";
import { isFloat } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { withoutOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { astype, full } from "../creation.js";
import type { Batch } from "../data/feed.js";
import { recordGradient } from "../grad.js";
import { where } from "../logic.js";
import type { Loss } from "../nn/losses.js";
import type { Module } from "../nn/module.js";
import { ForwardPass, during } from "../nn/pass.js";
import { type Weight, standingIn } from "../nn/weights.js";
import { less } from "../operators.js";
import { perShard } from "../per-shard.js";
import type { Key } from "../random/keyed.js";
import { type Reduce, combine } from "./combine.js";
import { type Proposal, propose } from "./divergence.js";
import type { Changes, Learner } from "./learner.js";

/** Gives the number to be lowered, for one batch. */
export type GradCalc = (batch: Batch, loss: Loss, model: Module) => Tensor;

/**
 * What `train` lowers unless it is told otherwise: the loss of the model's output and the batch's last tensor.
 * @example defaultGradCalc([tensor([[-1]]), tensor([[3]])], nn.mse, nn.relu()) // 9
 */
export const defaultGradCalc = withoutOptions("defaultGradCalc", (batch: Batch, loss: Loss, model: Module): Tensor => {
  if (batch.length < 2)
    fail(
      "a batch needs inputs and then targets, but this one has one tensor",
      "For other batches, give train a gradCalc.",
    );
  return loss(model.forward(...batch.slice(0, -1)), batch[batch.length - 1]);
});

export type Objective = (batch: Batch) => Tensor;

/** Gradients and the buffers' next values stand in the places of their weights. */
export interface Backward {
  readonly loss: Tensor;
  readonly gradients: Changes;
  readonly buffers: Changes;
}

/** What the field of a weight holds after a forward pass, if that has assigned to the field or into the tensor. */
function assignedTo({ fields }: Weight, standIn: TracedTensor, initial: Value): unknown {
  const held = fields.map(([owner, key]): unknown => Reflect.get(owner, key)).find((now) => now !== standIn);
  return held ?? (standIn.value === initial ? undefined : standIn);
}

/** A buffer's next value. Anything else that `forward` assigns lasts only for that pass. */
function nextValueOf({ name, isTrained }: Weight, assigned: unknown, { dtype, shape }: Value): Tensor | undefined {
  if (assigned === undefined) return undefined;
  const next = assigned instanceof Tensor ? traced(assigned) : undefined;
  const fits = next?.ndim === shape.length && next.sizes.every((size, axis) => resolved(size) === shape[axis]);
  if (fits && !isTrained) return withSplit(traced(astype(next, dtype)), null);
  const hint = "Change a parameter between steps. What forward itself moves must be an nn.buffer, and keep its shape.";
  currentTrace().warnings.push(
    new TensorcError(`forward assigns to ${name}, which training does not keep`, undefined, hint),
  );
  return undefined;
}

function backward(
  { model, weights }: Learner,
  objective: Objective,
  batch: Batch,
  tensors: readonly Tensor[],
  key: Key,
): Backward {
  const pass = new ForwardPass(key);
  const parameters = weights.map(({ isTrained, name }, at) => {
    traced(tensors[at]).value.name = name;
    return isTrained ? tensors[at] : undefined;
  });
  let buffers: Changes = [];
  const forward = (given: Changes): Tensor => {
    const standIns = given.map((x, at) => copyOf(x ?? tensors[at]));
    const initial = standIns.map(({ value }) => value);
    return standingIn(weights, standIns, () => {
      noteMembers(model);
      const loss = during(pass, () => objective(batch));
      buffers = weights.map((weight, at) =>
        nextValueOf(weight, assignedTo(weight, standIns[at], initial[at]), initial[at]),
      );
      return loss;
    });
  };
  const [loss, gradients] = recordGradient("training", forward, parameters);
  nameAs("loss", loss);
  return { loss, gradients, buffers };
}

/**
 * Each rank's own loss and gradients, with a row for each rank, and zeros from a rank that has no samples.
 * The buffers are the same for all.
 */
export function backwardByRank(
  learner: Learner,
  objective: Objective,
  batch: Batch,
  tensors: readonly Tensor[],
  key: Key,
): Backward & { readonly samples: Tensor } {
  const stacked = perShard((part: Batch) => {
    const samples = full([], part[0].shape[0], { dtype: "float32" });
    const { loss, gradients, buffers } = backward(learner, objective, part, tensors, [...key, fromExpr(op.RANK)]);
    const orZero = (x: Tensor): Tensor => where(less(0, samples), x, 0);
    return { samples, loss: orZero(loss), gradients: gradients.map((g) => g && orZero(g)), buffers };
  })(batch) as Backward & { samples: Tensor };
  const shared = (rows: Tensor): Tensor =>
    combine(isFloat(rows.dtype) ? "mean" : (all) => all.max({ axis: 0 }), rows, stacked.samples);
  return { ...stacked, buffers: stacked.buffers.map((rows) => rows && shared(rows)) };
}

/** Gradients of about this size together are worth a message of their own. */
const BUCKET_BYTES = 2 ** 18;

export interface Synchrony {
  readonly reduce: Reduce;
  /** All gradients go in one message, after the backward pass. */
  readonly blocking: boolean;
}

export interface Outcome extends Proposal {
  readonly loss: Tensor;
}

export function compileStep(
  learner: Learner,
  objective: Objective,
  { reduce, blocking }: Synchrony,
  proposeStep = propose,
): (batch: Batch, key: Key) => Outcome {
  const combined = (batch: Batch, tensors: readonly Tensor[], key: Key): Backward => {
    if (reduce === "mean") return backward(learner, objective, batch, tensors, key);
    const { loss, gradients, buffers, samples } = backwardByRank(learner, objective, batch, tensors, key);
    return {
      loss: combine("mean", loss, samples),
      gradients: gradients.map((rows) => rows && combine(reduce, rows, samples)),
      buffers,
    };
  };
  const step = learner.compile(
    "train",
    (batch, tensors, key, numbers): Outcome => {
      const { loss, gradients, buffers } = combined(batch, tensors, key);
      const changes = learner.descend(tensors, gradients, numbers).map((next, at) => next ?? buffers.at(at));
      return { loss, ...proposeStep(learner, tensors, changes, loss) };
    },
    { bucketBytes: blocking ? undefined : BUCKET_BYTES },
  );
  return (batch, key) => step(batch, learner.tensors, key, learner.numbers());
}
