/** Recognises a nest that is shaped like a matrix product. */
import { isPlain } from "../ir/combiner.js";
import { dependsOn } from "../ir/traverse.js";
import { type Nest, type Range, lengthOf, loadsIn, variesWith } from "./nest.js";

export interface Product {
  readonly row: Range;
  readonly column: Range;
}

/** The two output axes such that no operand of the fold varies with both, if there are any. */
export function productAxes({ axes, reduced, folds }: Nest): Product | undefined {
  if (axes.length < 2 || reduced.length === 0 || folds.length !== 1 || !isPlain(folds[0].combiner)) return undefined;
  if (reduced.some((range) => variesWith(lengthOf(range), axes))) return undefined;
  const column = axes[axes.length - 1];
  const operands = loadsIn([folds[0].term]).filter((operand) => variesWith(operand, reduced));
  const byColumn = operands.filter((operand) => dependsOn(operand, column.index));
  const row = axes
    .slice(0, -1)
    .findLast(
      ({ index }) =>
        operands.some((operand) => dependsOn(operand, index)) && !byColumn.some((operand) => dependsOn(operand, index)),
    );
  return row && byColumn.length > 0 ? { row, column } : undefined;
}
