import * as t from "tensorc";
import { signatureOf } from "../../src/compiler/compiled.js";
import { ZERO, compute, op, traced } from "../../src/compiler/trace/index.js";
import { bisect } from "../../src/stdlib/order/merge.js";
import { seeded } from "../programs/generate.js";
import { dimsOf } from "./plan-cases.js";
import * as plans from "./plans.tensor.js";

const alone = t.world.split(t.world.rank);

function argumentsFor(name, comm) {
  const random = seeded(1);
  return signatureOf(plans[name]).parameters.map(({ name: parameter, type }) => {
    if (type.kind !== "tensor") return dimsOf[name][parameter];
    const shape = type.shape.map((size) => dimsOf[name][size]);
    const data = Int32Array.from({ length: shape.reduce((a, b) => a * b) }, () => random.below(40));
    return t.tensor(data, { shape, dtype: type.dtype, split: type.split, comm });
  });
}

/** What each function sent, and how far its result is from that of one rank. */
export function traffic() {
  const dataOf = (result) => (result.centers ?? result).dataSync();
  return Object.fromEntries(
    Object.keys(dimsOf).map((name) => {
      const args = argumentsFor(name, t.world);
      const before = t.world.stats();
      const result = plans[name](...args);
      const after = t.world.stats();
      const [found, expected] = [dataOf(result), dataOf(plans[name](...argumentsFor(name, alone)))];
      const error = expected.reduce((worst, x, at) => Math.max(worst, Math.abs(x - found[at]) / (1 + Math.abs(x))), 0);
      return [
        name,
        { collectives: after.collectives - before.collectives, bytes: after.bytesSent - before.bytesSent, error },
      ];
    }),
  );
}

export const emptyShards = () => ({
  max: t.max(t.ones([3, 3], { split: 1 })).itemSync(),
  mean: t.mean(t.arange(1, 11, { split: 0 })).itemSync(),
  running: t.cumsum(t.tensor([1, 2, 3], { split: 0 })).toArraySync(),
  firstNan: t.argmax(t.tensor([1, NaN, NaN], { split: 0 })).itemSync(),
  firstOfEquals: t.argmin(t.full([2, 3], Infinity, { split: 1 })).itemSync(),
});

function messageOf(action) {
  try {
    action();
  } catch (error) {
    return error.reason;
  }
  return "no error";
}

export function badIndex() {
  const x = t.arange(8, { split: 0 });
  const message = messageOf(() => t.take(x, t.tensor([0, 1, 2, 99], { dtype: "int32", split: 0 })).dataSync());
  return [message, t.sum(x).itemSync()];
}

export function shardByShard() {
  const x = t.tensor([[1], [2], [3], [4], [5]], { split: 0 });
  const few = t.slice(x, [0, 3]);
  const sums = t.perShard((part) => t.sum(part, { axis: 0 }));
  return {
    compiled: plans.shardSums(x).toArraySync(),
    atOnce: sums(x).toArraySync(),
    split: [plans.shardSums(x).split, sums(x).split],
    empty: [messageOf(() => plans.shardPeaks(few)), messageOf(() => t.perShard(t.max)(few))],
    uneven: [messageOf(() => t.jit(t.perShard(t.neg))(x)), messageOf(() => t.perShard(t.neg)(x))],
  };
}

export function halves() {
  const comm = t.world.split(t.world.rank % 2);
  const x = t.full([5], t.world.rank % 2, { split: 0, comm });
  return [t.sum(t.add(x, t.ones([5]))).itemSync(), messageOf(() => t.add(x, t.ones([5], { split: 0 })))];
}

/** Two lookups in a split tensor, whose subscripts search that same tensor. */
export function searches() {
  const successors = t.jit((given) => {
    const x = traced(given);
    const last = op.sub(x.sizes[0], 1);
    const above = (at, gap) =>
      x.element([bisect(ZERO, last, (i) => op.less(x.element([i]), op.add(x.element(at), gap)))]);
    return compute(x.sizes, (at) => op.add(above(at, 1), above(at, 3)));
  });
  return successors(t.tensor([1, 2, 4, 8, 9], { split: 0 })).toArraySync();
}
