import { seeded } from "../programs/generate.js";
import { cases, outcomeOf } from "./cases.js";

/** Each case with `x` split on each of its axes, and the other tensors split at random. */
export async function outcomes() {
  const found = [];
  for (const id of process.env.SUBSCRIPT_CASES.split(",").map(Number)) {
    const random = seeded(id);
    for (const axis of [null, ...cases[id].shape.keys()]) {
      const splits = [axis];
      const splitOf = ({ length }) =>
        splits.length > 0 ? splits.pop() : [null, ...Array(length).keys()][random.below(length + 1)];
      const outcome = await outcomeOf(cases[id], { device: "js", splitOf }).catch((error) => error.message);
      found.push({ id, axis, outcome });
    }
  }
  return found;
}
