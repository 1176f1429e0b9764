/** Gives every column the same say in the distances. */
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { div, equal, max, mean, min, std, sub, where } from "../../stdlib/index.js";

export interface Scaled {
  readonly points: Tensor;
  /** A row of `points`, or a centre, in the file's units. */
  restore(row: readonly number[]): number[];
}

/** The digits of a column's spread that survive scaling and its undoing. */
const DIGITS = 6;

export const unscaled = (points: Tensor): Scaled => ({ points, restore: (row) => [...row] });

/** To mean 0 and standard deviation 1. A constant column is only shifted. */
export async function standardize(points: Tensor): Promise<Scaled> {
  const down = { axis: 0 };
  const center = mean(points, down);
  const spread = where(equal(min(points, down), max(points, down)), 1, std(points, down));
  const centers = [...(await center.data())].map(Number);
  const spreads = [...(await spread.data())].map(Number);
  const restoreCell = (value: number, at: number): number => {
    const step = 10 ** (Math.ceil(Math.log10(spreads[at])) - DIGITS);
    return Math.round((value * spreads[at] + centers[at]) / step) * step;
  };
  return { points: div(sub(points, center), spread), restore: (row) => row.map(restoreCell) };
}
