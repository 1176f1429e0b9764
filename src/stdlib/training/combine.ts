/** Makes one tensor of those that the ranks have each for themselves. */
import { compiled } from "../../compiler/compiled.js";
import { cast, check, int, message, op, reduce, sameSize, traced, withSplit } from "../../compiler/trace/index.js";
import type { Communicator } from "../../runtime/ranks/world.js";
import { tensor } from "../../runtime/tensors/from-data.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { astype } from "../creation.js";
import { dispose } from "../data/feed.js";
import { div } from "../operators.js";
import { sum } from "../reductions.js";
import { requireThat } from "../settings.js";

/**
 * How gradients are combined. A function gets one parameter's gradients with a row for each rank, and the ranks'
 * numbers of samples. It is compiled into the step.
 */
export type Reduce = "mean" | "sum" | ((gradients: Tensor, samples: Tensor) => Tensor);

export function checkReduce(how: unknown = "mean"): Reduce {
  requireThat(
    how === "mean" || how === "sum" || typeof how === "function",
    "reduce",
    '"mean", "sum" or a function',
    how,
  );
  return how as Reduce;
}

/** Each rank counts by its samples, and one that has none does not count, whatever its row holds. */
function weightedMean(stacked: Tensor, samples: Tensor): Tensor {
  const [rows, counts] = [traced(stacked), traced(samples)];
  const total = reduce("sum", rows.sizes.slice(1), rows.sizes.slice(0, 1), (at, [rank]) => {
    const weight = cast(counts.element([rank]), rows.dtype);
    return op.select(op.less(0, weight), op.mul(rows.element([rank, ...at]), weight), 0);
  });
  return div(total, sum(samples));
}

/** Within a trace. */
export function combine(how: Reduce, stacked: Tensor, samples: Tensor): Tensor {
  if (how === "mean") return weightedMean(stacked, samples);
  if (how === "sum") return sum(stacked, { axis: 0 });
  const given = how(stacked, samples);
  requireThat(given instanceof Tensor, "what reduce returns", "a tensor", given);
  const [result, shape] = [traced(given), traced(stacked).sizes.slice(1)];
  const text = message`reduce must drop the axis of the ranks and give the shape ${shape}, but it gives ${result.sizes}`;
  check(op.equal(int(result.ndim), shape.length), text);
  shape.forEach((size, axis) => sameSize(size, result.sizes[axis], text));
  return withSplit(traced(astype(result, stacked.dtype)), null);
}

const combineAll = compiled(
  (stacks: readonly Tensor[], samples: Tensor, how: Reduce) => stacks.map((stacked) => combine(how, stacked, samples)),
  { name: "syncGrads", parameters: [] },
  { specializes: true },
);

/** Each rank's own tensor as its row of a split one. It does not communicate. */
export const asRow = (comm: Communicator, own: Tensor): Tensor =>
  own.held(({ shape, placement: { device } }) => ({
    shape: [comm.size, ...shape],
    split: 0,
    placement: { device, comm },
  }));

/** All ranks call it, with tensors of the same shapes. */
export function combineOwn(comm: Communicator, own: readonly Tensor[], samples: number, how: Reduce): Tensor[] {
  const count = tensor(samples, { device: own[0].device });
  const rows = [count, ...own].map((x) => asRow(comm, x));
  try {
    return combineAll(rows.slice(1), rows[0], how);
  } finally {
    dispose([count, ...rows]);
  }
}
