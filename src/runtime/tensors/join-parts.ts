/** Works out the whole tensor that the ranks' parts make up. */
import type { DType } from "../../ir/dtype.js";
import { TensorcError } from "../../ir/error.js";
import { formatShape } from "../arrays/format.js";

export interface PartType {
  readonly dtype: DType;
  readonly shape: readonly number[];
  readonly split: number;
}

/** The type of the whole, with the row at which each part starts and, last, the row at which all end. */
export function joinParts(parts: readonly PartType[]): PartType & { readonly starts: readonly number[] } {
  // A bare `[]` cannot show the sizes of the rows that it does not have.
  const isBare = ({ shape }: PartType): boolean => shape.length === 1 && shape[0] === 0;
  const modelRank = Math.max(
    0,
    parts.findIndex((part) => !isBare(part)),
  );
  const model = parts[modelRank];
  const { dtype, shape, split } = model;
  const starts = [0];
  parts.forEach((part, rank) => {
    const refuse = (what: string, show: (part: PartType) => unknown, hint?: string): TensorcError => {
      const both = `rank ${modelRank} has ${String(show(model))} and rank ${rank} has ${String(show(part))}`;
      return new TensorcError(`the parts given to isSplit must have ${what}, but ${both}`, undefined, hint);
    };
    if (part.split !== split) throw refuse("one split axis", (one) => `axis ${one.split}`);
    if (part.dtype !== dtype) throw refuse("one dtype", (one) => one.dtype, "Give the same dtype option on all ranks.");
    if (!isBare(part) && String(part.shape.with(split, 0)) !== String(shape.with(split, 0))) {
      throw refuse(`equal sizes except on axis ${split}`, (one) => formatShape(one.shape));
    }
    starts.push(starts[rank] + part.shape[split]);
  });
  return { dtype, shape: shape.with(split, starts[parts.length]), split, starts };
}
