/** Makes one batch of the rows that each rank has, however many those are. */
import { compiled } from "../../compiler/compiled.js";
import { joinShards, reshaped, traced, wholeNumber } from "../../compiler/trace/index.js";
import { type DType, dtypes } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { describe, formatShape } from "../../runtime/arrays/format.js";
import type { Placement } from "../../runtime/devices/device.js";
import type { Communicator } from "../../runtime/ranks/world.js";
import { upload } from "../../runtime/tensors/from-data.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { type Batch, dispose } from "./feed.js";

/** The dtype of each tensor and the shape of its rows. */
export type Outline = readonly (readonly [dtype: DType, ...sizes: number[]])[];

/** What one rank or file brings. */
export interface Contribution {
  readonly outline: Outline;
  readonly rows: number;
}

export const contributionOf = (part: Batch): Contribution => ({ outline: outlineOf(part), rows: part[0].shape[0] });

export const outlineOf = (batch: Batch): Outline => batch.map(({ dtype, shape }) => [dtype, ...shape.slice(1)]);

const spell = (outline: Outline): string =>
  outline.map(([dtype, ...sizes]) => `${dtype} ${formatShape(["n", ...sizes])}`).join(" and ");

/** What the parts of `what` make together, if there are any. `nameOf` says where one comes from. */
export function together(
  what: string,
  parts: readonly (Contribution | null)[],
  nameOf: (at: number) => string,
): Contribution | undefined {
  const first = parts.findIndex(Boolean);
  const outline = parts[first]?.outline;
  if (!outline) return undefined;
  parts.forEach((other, at) => {
    if (!other || spell(other.outline) === spell(outline)) return;
    const both = `${nameOf(first)} has ${spell(outline)}, and ${nameOf(at)} has ${spell(other.outline)}`;
    throw new TensorcError(`${what} do not fit together: ${both}`);
  });
  return { outline, rows: parts.reduce((sum, part) => sum + (part?.rows ?? 0), 0) };
}

/** A tensor, or an array of them with one number of rows. */
export function asBatch(given: unknown, what: string): Batch {
  const parts: readonly unknown[] = Array.isArray(given) ? given : [given];
  if (parts.length === 0) throw new TensorcError(`${what} has no tensors`);
  const batch = parts.map((part) => {
    if (part instanceof Tensor && part.ndim > 0) return part as Tensor;
    const found = part instanceof Tensor ? "a tensor without axes" : describe(part);
    throw new TensorcError(`${what} must be tensors with a row for each sample, but there is ${found}`);
  });
  if (batch.every(({ shape }) => shape[0] === batch[0].shape[0])) return batch;
  const shapes = batch.map(({ shape }) => formatShape(shape)).join(" and ");
  throw new TensorcError(`${what} must be tensors with one number of rows, but their shapes are ${shapes}`);
}

/** The same tensor, for work on these ranks. */
export function sharedBy(comm: Communicator, x: Tensor): Tensor {
  if (x.split !== null && !x.comm.hasSameRanks(comm)) {
    const problem = `the data is split over ${x.comm.size} ranks, but the work runs on another group, of ${comm.size}`;
    throw new TensorcError(problem, undefined, "Give both the same comm option.");
  }
  return x.held(({ placement: { device } }) => ({ placement: { device, comm } }));
}

/** The whole length is given, so that it is known at once on a device that reads back late. */
const joined = compiled(
  (parts: Batch, rows: number) =>
    parts.map((given) => {
      const part = traced(given);
      return reshaped(joinShards(part, 0), part.sizes.with(0, wholeNumber(rows, "the number of rows")));
    }),
  { name: "loader", parameters: [] },
);

/** All ranks call it, with what they have together. One without rows has no `own`. */
export function joinRows(own: Batch | undefined, { outline, rows }: Contribution, placement: Placement): Batch {
  const parts =
    own?.map((part) => part.held(() => ({ placement }))) ??
    outline.map(([dtype, ...sizes]) =>
      upload({ dtype, shape: [0, ...sizes], data: new dtypes[dtype].array(0) }, null, placement),
    );
  try {
    return joined(parts, rows);
  } finally {
    dispose(parts);
  }
}
