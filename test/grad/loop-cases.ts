// Loops, with the shapes of their inputs, and the budgets under which each is differentiated.
import * as t from "tensorc";
import { noise } from "./differences.js";
import * as loops from "./loops.tensor.js";

const edges = t.sparse.csrMatrix([[0, 1, 0, 2], [0, 0, 0, 0], [1, -1, 0, 0], [0, 0.5, 1, 0]], { dtype: "float64", split: 0, device: "js" }); // prettier-ignore

export const loopCases = {
  "a recurrent network that keeps its states": [loops.filling, [7, 3, 4], [4, 4], [4]],
  "gates, in steps of -2": [loops.gated, [9, 3], [9, 3], [9, 3]],
  "Cholesky's factorization": [loops.cholesky, [5, 5]],
  "a nest of three": [(inputs) => loops.relaxing(inputs, 3), [4, 5], [4, 5]],
  "slices that grow": [loops.growingSlices, [6]],
  "updates in branches, at a pivot": [loops.pivoting, [6, 6]],
  "a read of a tensor as it was before an update": [loops.readingOldVersions, [4]],
  "repeated indices and masks": [loops.repeatedIndices, [5]],
  "break, continue and a rate that decays": [loops.breaking, [4]],
  "an inner loop that ends by its data": [loops.innerWhile, [4]],
  "sizes that come from data": [loops.sizesFromData, [5]],
  "a residual that only the condition uses": [loops.settling, [3]],
  "reads through views": [loops.rearranged, [4, 3]],
  "a stencil": [(inputs) => loops.diffusing(inputs, 4), [7, 2], [2, 2]],
  "products with a split sparse matrix": [(inputs) => loops.propagating(inputs, edges), [4, 2], [2, 2]],
  "work shard by shard in a loop": [loops.shardsInLoop, [5, 2], [2]],
  "a loop in work shard by shard": [loops.loopInShards, [5, 2], [2]],
};

/** The second holds a few turns of most cases, and the third not even one. */
export const BUDGETS = { usual: "", small: "300", none: "0" };

export function withBudget(bytes, action) {
  process.env.TENSORC_TAPE_BYTES = bytes;
  try {
    return action();
  } finally {
    delete process.env.TENSORC_TAPE_BYTES;
  }
}

export const inputsOf = (name, split = null) =>
  loopCases[name].slice(1).map((shape, at) => noise(shape, at, { split: at === 0 ? split : null }));
