/** The steps of a sample sort. A record is an element of each column; the first column is the key. */
import {
  type Expr,
  ONE,
  ZERO,
  cast,
  compute,
  joinShards,
  localPart,
  op,
  reshaped,
  routeRows,
  stackShards,
  toExpr,
  traced,
  withSplit,
} from "../../compiler/trace/index.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { bisect, precedes } from "./merge.js";

/** With so many samples from each rank for each bucket, no bucket is more than an eighth above its share. */
const OVERSAMPLING = 8;
const SAMPLES = op.mul(op.RANKS, OVERSAMPLING);

export const ownRecords = (columns: readonly Tensor[]): Tensor[] => columns.map((column) => localPart(traced(column)));

/** Evenly spaced keys of every rank's sorted part, on all ranks, and the rank and the place that each came from. */
export function regularSamples(sortedKeys: Tensor): Tensor[] {
  const keys = traced(sortedKeys);
  const [length] = keys.sizes;
  const placeOf = (sample: Expr): Expr => op.floordiv(op.mul(sample, length), SAMPLES);
  const own = [
    compute([SAMPLES], ([sample]) => op.when(op.less(0, length), keys.element([placeOf(sample)]), 0)),
    compute([SAMPLES], () => cast(op.RANK, "int32")),
    compute([SAMPLES], ([sample]) => cast(placeOf(sample), "uint32")),
  ];
  return own.map((column) => reshaped(withSplit(stackShards(column), null), [op.mul(op.RANKS, SAMPLES)]));
}

/**
 * Sends each sorted record to the rank whose bucket it is in. Equal keys are told apart by where they are, so that
 * they too are shared out evenly.
 */
export function sendToBuckets(sorted: readonly Tensor[], sortedSamples: readonly Tensor[], total: number): Tensor[] {
  const columns = sorted.map((column) => traced(column));
  const [length] = columns[0].sizes;
  const starts = compute([op.add(op.RANKS, 1)], ([bucket]) => {
    const sample = op.mul(op.minimum(bucket, op.sub(op.RANKS, ONE)), SAMPLES);
    const [splitter, ...origin] = sortedSamples.map((column) => traced(column).element([sample]));
    const [rank, place] = origin.map((part) => cast(part, "index"));
    const start = bisect(ZERO, length, (index) => {
      const key = columns[0].element([index]);
      const isEarlier = op.or(op.less(op.RANK, rank), op.and(op.equal(op.RANK, rank), op.less(index, place)));
      return op.select(isEarlier, op.not(precedes(splitter, key)), precedes(key, splitter));
    });
    return cast(op.select(op.equal(bucket, 0), 0, op.select(op.equal(bucket, op.RANKS), length, start)), "int64");
  });
  const counts = compute([op.RANKS], ([bucket]) =>
    op.sub(starts.element([op.add(bucket, 1)]), starts.element([bucket])),
  );
  const atMost = op.mul(op.ceildiv(toExpr(total), op.RANKS), 2);
  const arrived = columns.map((column) => routeRows(column, counts, atMost));
  return arrived.map((column) => compute(arrived[0].sizes, (at) => column.element(at)));
}

/** The ranks' buckets end to end, which are `total` long together. */
export function joinBuckets(bucket: Tensor, total: number): Tensor {
  const joined = joinShards(traced(bucket), 0);
  return compute([toExpr(total)], (at) => joined.element(at));
}
