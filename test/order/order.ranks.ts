import * as t from "tensorc";
import { outcomes } from "./cases.js";

async function all(cases) {
  const results = [];
  for (const one of cases) results.push(await outcomes({ dtype: "float32", split: 0, ...one }));
  return results;
}

export const vectors = () => all([0, 2, 3, 10, 1001].map((length) => ({ rows: null, length })));

/** With fewer lanes than ranks they are sorted one by one, and else the ranks trade for whole lanes. */
export const matrices = () => all([2, 7].flatMap((rows) => [2, 50].map((length) => ({ rows, length }))));

export const nonzero = async () => {
  const x = t.tensor([[0, 1, 0, 0], [0, 0, 0, 0], [2, 0, NaN, 3]], { split: 1 }); // prettier-ignore
  const found = t.nonzero(x);
  return [found[0].split, await found[0].toArray(), await found[1].toArray()];
};

/** Bytes that this rank sends, as shares of its own part. */
export async function traffic() {
  const length = 60_000;
  const share = (action) => {
    const before = t.world.stats().bytesSent;
    action();
    return (t.world.stats().bytesSent - before) / ((4 * length) / t.world.size);
  };
  t.random.seed(0);
  const [x, same] = [t.random.randn(length, { split: 0 }), t.ones([length], { split: 0 })];
  return {
    sort: share(() => t.sort(x)),
    sortOfEquals: share(() => t.sort(same)),
    median: share(() => t.median(x)),
    topk: share(() => t.topk(x, 5)),
  };
}
