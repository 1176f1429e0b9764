/** Plans reshapes and re-splits. A shard is a run of the flattened tensor, so a reshape is an exchange of runs. */
import { type Expr, ONE, ZERO } from "../../expr.js";
import type { Reshape, Value } from "../../graph.js";
import { mul, shardOf } from "../../ops/index.js";
import { productOf } from "../../polynomial.js";
import { type Plan, type Spans, partOf } from "./plan.js";

export function planReshape(plan: Plan, { input, keepsShape, crossing, outputs: [output] }: Reshape): void {
  const relabel = (source: Value, layout: number | null): void =>
    void plan.hold(output, plan.reshape(source, partOf(output, layout)));
  if (crossing === "part") return relabel(plan.inLayout(input, input.split, "perShard takes it whole"), null);
  if (crossing === "stack") return relabel(plan.inLayout(input, null, "perShard's function returns it"), output.split);
  const layout = plan.layoutOf(input);
  if (keepsShape) {
    // Between equal splits it only respells the sizes, and the tensor may stay as it is.
    const wanted = input.split === output.split ? layout : output.split;
    return relabel(plan.inLayout(input, wanted, "it is asked for replicated"), wanted);
  }
  if (layout === null || output.shape.length === 0)
    return relabel(plan.inLayout(input, null, "it has one element"), null);

  const matching = output.shape.findLastIndex(
    (_, axis) => rowsBefore(output, axis) === rowsBefore(input, layout) && output.shape[axis] === input.shape[layout],
  );
  if (matching >= 0) return relabel(plan.inLayout(input, layout, ""), matching);
  const parallel = output.shape.findIndex(
    (size, axis) => size !== ONE && rowsBefore(output, axis) === rowsBefore(input, layout),
  );
  const [from, to] = parallel >= 0 ? [layout, parallel] : [leadingAxis(input), leadingAxis(output)];
  plan.hold(
    output,
    plan.exchange(plan.inLayout(input, from, ""), runsOf(input, from), runsOf(output, to), partOf(output, to)),
  );
}

const rowsBefore = ({ shape }: Value, axis: number): Expr => productOf(shape.slice(0, axis));

const leadingAxis = ({ shape }: Value): number =>
  Math.max(
    0,
    shape.findIndex((size) => size !== ONE),
  );

/** This rank's part, in a matrix whose rows are what comes before the split axis. */
function runsOf(whole: Value, split: number): Spans {
  const { start, length } = shardOf(whole.shape[split]);
  const inner = productOf(whole.shape.slice(split + 1));
  return [
    { start: ZERO, length: rowsBefore(whole, split) },
    { start: mul(start, inner), length: mul(length, inner) },
  ];
}
