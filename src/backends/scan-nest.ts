/** The nest of a scan, for a schedule whose threads each take whole rows of it. */
import { combine } from "../ir/combiner.js";
import { ONE, TRUE, load } from "../ir/expr.js";
import type { Scan } from "../ir/graph.js";
import { less, select, sub } from "../ir/ops/index.js";
import { substitute } from "../ir/traverse.js";
import { type Addressing, type Nest, lowerReads, rangesOver, subscriptsOver } from "./nest.js";

/** Whether the scan runs along the axis that is contiguous in memory. */
export const isAlongLast = ({ axes, along }: Scan): boolean =>
  axes[along].size !== ONE && axes.slice(along + 1).every(({ size }) => size === ONE);

/**
 * Along the last axis, a nest that stores the bare terms, for `emitScan`. Along another, a plain nest in which each
 * element adds its term to the one that was stored before it.
 */
export function scanNest(node: Scan, address: Addressing): Nest {
  const { memory, offset } = address(node.outputs[0], subscriptsOver(node.axes));
  const { index, size } = node.axes[node.along];
  let value = lowerReads(address)(node.term);
  if (size !== ONE && !isAlongLast(node)) {
    const follows = less(0, index);
    value = select(
      follows,
      combine(node.combiner, load(memory, substitute(offset, index, sub(index, 1)), follows), value),
      value,
    );
  }
  return { axes: rangesOver(node.axes), reduced: [], folds: [], stores: [{ memory, offset, value, guard: TRUE }] };
}
