import * as t from "tensorc";
import { drawAll } from "./draws.js";

const unseededState = t.random.getState();

export const unseeded = () => [unseededState, (t.random.seed(), t.random.getState())];
export const byRows = () => drawAll(0);
export const byColumns = () => drawAll(1);

export function traffic() {
  const x = t.ones([3000, 50], { split: 0 });
  const sentBy = (action) => -t.world.stats().bytesSent + (action(), t.world.stats().bytesSent);
  return {
    randperm: sentBy(() => t.random.randperm(3000, { split: 0 })),
    permutation: sentBy(() => t.random.permutation(x)) / (4 * 1000 * 50),
  };
}

export async function factors() {
  const found = [];
  for (const [shape, split] of [
    [[40, 4], 0],
    [[7, 4], 0],
    [[2, 5], 0],
    [[6, 5], 1],
  ]) {
    // prettier-ignore
    t.random.seed(1);
    const a = t.random.randn(...shape, { split });
    const before = t.world.stats().collectives;
    const [q, r] = t.linalg.qr(a);
    const messages = t.world.stats().collectives - before;
    found.push({
      a: await a.toArray(),
      q: await q.toArray(),
      r: await r.toArray(),
      splits: [q.split, r.split],
      messages,
    });
  }
  return found;
}

export async function knownRank() {
  t.random.seed(2);
  const [a] = t.gallery.randomKnownRank(12, 5, 2, { split: 0 });
  return [a.split, await a.toArray()];
}
