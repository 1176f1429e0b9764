/** The nest of a scan, for a schedule whose threads each take whole rows of it. */
import { combine } from "../ir/combiner.js";
import { type Expr, ONE, TRUE, ZERO, load } from "../ir/expr.js";
import { type Scan, sizesOf } from "../ir/graph.js";
import type { Memory } from "../ir/kernel.js";
import { add, less, select, sub } from "../ir/ops/index.js";
import { offsetOf, productOf } from "../ir/polynomial.js";
import { substitute } from "../ir/traverse.js";
import { type Addressing, type Nest, type Store, lowerReads, rangesOver, subscriptsOver } from "./nest.js";
import { addCompensated, drifts } from "./running-total.js";

/** Whether the scan runs along the axis that is contiguous in memory. */
export const isAlongLast = ({ axes, along }: Scan): boolean =>
  axes[along].size !== ONE && axes.slice(along + 1).every(({ size }) => size === ONE);

/** Where a kernel may keep so many elements of the scan's dtype. */
export type Reserve = (length: Expr) => { readonly memory: Memory; readonly start: Expr };

/**
 * Along the last axis, a nest that stores the bare terms, for `emitScan`. Along another, a plain nest in which each
 * element adds its term to the one that was stored before it.
 */
export function scanNest(node: Scan, address: Addressing, reserve: Reserve): Nest {
  const subscripts = subscriptsOver(node.axes);
  const { memory, offset } = address(node.outputs[0], subscripts);
  const { index, size } = node.axes[node.along];
  const term = lowerReads(address)(node.term);
  const storing = (value: Expr, ...others: Store[]): Nest => ({
    axes: rangesOver(node.axes),
    reduced: [],
    folds: [],
    stores: [{ memory, offset, value, guard: TRUE }, ...others],
  });
  if (size === ONE || isAlongLast(node)) return storing(term);
  const follows = less(0, index);
  const before = load(memory, substitute(offset, index, sub(index, 1)), follows);
  if (!drifts(node.combiner, term.type)) return storing(select(follows, combine(node.combiner, before, term), term));

  const across = sizesOf(node.axes).with(node.along, ONE);
  const excesses = reserve(productOf(across));
  const place = add(excesses.start, offsetOf(subscripts.with(node.along, ZERO), across));
  const [total, excess] = addCompensated(before, load(excesses.memory, place, follows), term);
  return storing(select(follows, total, term), { memory: excesses.memory, offset: place, value: excess, guard: TRUE });
}
