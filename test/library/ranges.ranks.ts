import * as t from "tensorc";
import { convolutionError } from "./signals.js";

export async function longKernels() {
  const errors = [];
  for (const splits of [
    [0, null],
    [null, 0],
    [0, 0],
  ])
    errors.push(await convolutionError({ n: 9000, m: 300, splits }));
  return errors;
}

export function elementsSent() {
  const x = t.ones([3000], { split: 0 });
  const calls = {
    roll: () => t.roll(x, 5),
    flip: () => t.flip(x),
    pad: () => t.pad(x, [[3, 0]]),
    diff: () => t.diff(x),
    convolve: () => t.convolve(x, t.ones([9]), { mode: "same" }),
  };
  const sentBy = (call) => -t.world.stats().bytesSent + (call(), t.world.stats().bytesSent);
  return Object.fromEntries(Object.entries(calls).map(([name, call]) => [name, sentBy(call) / 4]));
}
