import { seeds } from "../programs/generate.js";
import { cases } from "./cases.js";
import { agrees, errorsOf, noise, randomLoss } from "./differences.js";

const CHOSEN = /strided window|^split sparse × dense|shard|take|cumprod|^a branch/;

export function wrongGradients() {
  const named = Object.entries(cases)
    .filter(([title]) => CHOSEN.test(title))
    .map(([title, [loss, ...shapes]]) => ({
      title,
      loss,
      inputs: shapes.map((shape, at) => noise(shape, at, { split: at === 0 ? 0 : null })),
    }));
  return [...named, ...seeds(4).map((seed) => randomLoss(seed + 100, { splits: true }))].flatMap(
    ({ title, loss, inputs }) => {
      try {
        return agrees(errorsOf(loss, inputs)) ? [] : [title];
      } catch (error) {
        return [`${title}: ${error.stack}`];
      }
    },
  );
}
