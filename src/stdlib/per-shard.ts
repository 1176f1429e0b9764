import { asTensor, copyOf, fail, isTracing, localPart, stackShards, traced } from "../compiler/trace/index.js";
import { describe, formatShape } from "../runtime/arrays/format.js";
import { placementOf } from "../runtime/calls/program.js";
import type { Placement } from "../runtime/devices/device.js";
import { checkRank, withoutOptions } from "../runtime/tensors/options.js";
import type { Tensor } from "../runtime/tensors/tensor.js";
import { mapTensors, tensorsIn } from "./tree.js";

/** `Result`, with one more axis on each tensor. */
type Stacked<Result> = Result extends Tensor | number ? Tensor : { [Key in keyof Result]: Stacked<Result[Key]> };

/**
 * Runs `fn` on each rank's part of its split arguments, and stacks the results: one row a rank, split on that axis.
 * Reducing that axis then combines the ranks' results.
 * @example perShard((part: Tensor) => sum(part))(tensor([1, 2, 3], { split: 0 })) // [6]
 */
export const perShard = withoutOptions(
  "perShard",
  <Args extends unknown[], Result>(fn: (...args: Args) => Result): ((...args: Args) => Stacked<Result>) => {
    if (typeof fn !== "function") fail(`perShard takes a function, but was given ${describe(fn)}`);
    const run = (args: Args, part: (tensor: Tensor) => Tensor): unknown => {
      const result: unknown = fn(...mapTensors(args, part));
      if (tensorsIn(result).length > 0) return result;
      if (isTracing()) return asTensor(result, "perShard");
      return fail(`perShard's function must return tensors, but it returned ${describe(result)}`);
    };
    return (...args) => {
      if (!isTracing())
        return stackAtOnce(placementOf("perShard", tensorsIn(args)), () =>
          run(args, (x) => x.ownPart()),
        ) as Stacked<Result>;
      const result = run(args, (x) => copyOf(localPart(traced(x))));
      return mapTensors(result, (part) => stackShards(traced(part))) as Stacked<Result>;
    };
  },
);

/** Outside a compiled function, each rank runs plain JavaScript on real tensors. */
function stackAtOnce({ comm }: Placement, run: () => unknown): unknown {
  let result: unknown;
  const outlines = comm.allGatherJsonSync("running perShard", () =>
    tensorsIn((result = run()))
      .map(({ dtype, shape }) => `${dtype} ${formatShape(shape)}`)
      .join(", "),
  );
  const odd = outlines.findIndex((outline) => outline !== outlines[0]);
  if (odd >= 0) {
    fail(
      `perShard needs a result of one shape on all ranks, but it is ${outlines[0]} on rank 0 and ${outlines[odd]} on rank ${odd}`,
    );
  }
  return mapTensors(result, (given) => {
    const part = given.split === null ? given : given.redistributed(null);
    checkRank(part.ndim + 1);
    return part.held(({ shape, placement: { device } }) => ({
      shape: [comm.size, ...shape],
      split: 0,
      placement: { device, comm },
    }));
  });
}
