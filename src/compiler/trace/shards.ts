/**
 * For algorithms that work shard by shard. What follows from `localPart` or `op.RANK` differs from rank to rank, and
 * each rank computes it alone until `stackShards` or `joinShards` makes a split tensor of it again.
 */
import { type Expr, ZERO, int, sizeVariable } from "../../ir/expr.js";
import { type Collective, type Value, newValue } from "../../ir/graph.js";
import { RANK, RANKS, equal, shardOf } from "../../ir/ops/index.js";
import { substitute } from "../../ir/traverse.js";
import { checkRank } from "../../runtime/tensors/options.js";
import { check, message } from "./checks.js";
import { currentTrace, here } from "./trace.js";
import { TracedTensor } from "./traced.js";

function cross(crossing: "part" | "stack", input: Value, shape: readonly Expr[], split: number | null): TracedTensor {
  const output = newValue({ name: input.name, dtype: input.dtype, shape, split, limit: input.limit });
  currentTrace().emit({ kind: "reshape", input, keepsShape: false, crossing, outputs: [output], positions: here() });
  return new TracedTensor(output);
}

function collective(
  name: Collective["name"],
  inputs: readonly TracedTensor[],
  scalars: Expr[],
  outputs: Collective["outputs"],
): void {
  const values = inputs.map(({ value }) => value);
  currentTrace().emit({ kind: "collective", name, inputs: values, combiners: [], scalars, outputs, positions: here() });
}

/** This rank's part of a tensor, which is all of one that is not split. */
export function localPart(x: TracedTensor): TracedTensor {
  if (x.split === null) return x;
  return cross("part", x.value, x.sizes.with(x.split, shardOf(x.sizes[x.split]).length), null);
}

/** Each rank's tensor as one row of a tensor that is split on its first axis. */
export function stackShards(part: TracedTensor): TracedTensor {
  checkRank(part.ndim + 1);
  const shape = part.sizes.map((size) => substitute(size, RANK, ZERO));
  const text = message`perShard needs a result of one shape on all ranks, but it is ${shape} on rank 0 and ${part.sizes} here`;
  shape.forEach((size, axis) => check(equal(size, part.sizes[axis]), text));
  return cross("stack", part.value, [RANKS, ...shape], 0);
}

/** A tensor that is split on `axis`, of which each rank has made its standard share of `length`. */
export const fromLocalParts = (part: TracedTensor, axis: number, length: Expr): TracedTensor =>
  cross("stack", part.value, part.sizes.with(axis, length), axis);

/** The ranks' tensors, of any lengths along `axis`, end to end and split on that axis. */
export function joinShards(part: TracedTensor, axis: number): TracedTensor {
  const length = sizeVariable("length");
  const whole = newValue({ ...part.value, shape: part.sizes.with(axis, length), split: axis });
  collective("rebalance", [part], [int(axis)], [length, whole]);
  return new TracedTensor(whole);
}

/**
 * Sends the next `counts[r]` rows to rank `r`, where `counts` is `int64`. Rows arrive in the order of their senders,
 * and are `atMost` so many.
 */
export function routeRows(rows: TracedTensor, counts: TracedTensor, atMost: Expr): TracedTensor {
  const length = sizeVariable("arrived");
  const arrived = newValue({ ...rows.value, shape: rows.sizes.with(0, length) });
  collective("route", [rows, counts], [atMost], [length, arrived]);
  return new TracedTensor(arrived);
}

/**
 * Tells the owners which rows of a split axis of `length` this rank names. `rows` is `int64`, and -1 names none. It
 * gives each one's place among the distinct rows named, the rows of this rank's share that others want, asker by
 * asker, and how many rows this rank asked of each rank and was asked for by each.
 */
export function requestRows(
  rows: TracedTensor,
  length: Expr,
): Record<"positions" | "wanted" | "asked" | "given", TracedTensor> {
  const [count, wantedCount] = [sizeVariable("askedRows"), sizeVariable("wantedRows")];
  const vector = (name: string, size: Expr): TracedTensor =>
    new TracedTensor(newValue({ name, dtype: "int64", shape: [size] }));
  const found = {
    positions: new TracedTensor(newValue({ name: "positions", dtype: "int32", shape: rows.sizes })),
    wanted: vector("wanted", wantedCount),
    asked: vector("asked", RANKS),
    given: vector("given", RANKS),
  };
  collective("request", [rows], [length], [count, wantedCount, ...Object.values(found).map(({ value }) => value)]);
  return found;
}
