/** Gives all ranks the tensors that the first has. */
import { compiled } from "../../compiler/compiled.js";
import { ZERO, compute, traced, withSplit } from "../../compiler/trace/index.js";
import { TensorcError } from "../../ir/error.js";
import type { Communicator } from "../../runtime/ranks/world.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { dispose } from "../data/feed.js";
import { outlineOf } from "../data/parts.js";
import { overwrite } from "../nn/weights.js";
import { asRow } from "./combine.js";

const firstRows = compiled(
  (stacks: readonly Tensor[]) =>
    stacks.map((given) => {
      const stacked = traced(given);
      return withSplit(
        compute(stacked.sizes.slice(1), (at) => stacked.element([ZERO, ...at])),
        null,
      );
    }),
  { name: "broadcast", parameters: [] },
);

/** In place. All ranks call it, and it blocks. */
export function broadcast(comm: Communicator, tensors: readonly Tensor[]): void {
  if (comm.size === 1) return;
  const rows = tensors.map((x) => asRow(comm, x));
  const outlines = comm.allGatherJsonSync("comparing models", () => JSON.stringify(outlineOf(rows)));
  const odd = outlines.findIndex((outline) => outline !== outlines[0]);
  if (odd >= 0) throw new TensorcError(`ranks 0 and ${odd} have different models or optimizers`);
  firstRows(rows).forEach((first, at) => overwrite(tensors[at], first));
  dispose(rows);
}
