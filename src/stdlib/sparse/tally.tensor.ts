/** The serial part of a counting sort. */
import { type TracedTensor, traced } from "../../compiler/trace/index.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { zeros } from "../creation.js";
import { forEachRow } from "./shares.tensor.js";

interface Cut {
  readonly chunks: number;
  readonly chunkSize: number;
}

/**
 * Counts the keys, which run from `lowest` through `range` values, chunk by chunk. It gives each chunk's tally of each
 * key, and for each item how many before it in its chunk have its key.
 */
export function tally(keys: Tensor, lowest: number, range: number, { chunks, chunkSize }: Cut): TracedTensor[] {
  const [length] = keys.shape;
  const tallies = zeros([chunks, range], { dtype: "uint32" });
  const ordinals = zeros([length], { dtype: "uint32" });
  forEachRow({ rows: chunks, steps: length }, (chunk) => {
    tallies[chunk] = 0;
    const end = Math.min((chunk + 1) * chunkSize, length);
    for (let item = chunk * chunkSize; item < end; item++) {
      const key = Number(keys[item]) - lowest;
      const earlier = tallies[chunk][key];
      ordinals[item] = earlier;
      tallies[chunk][key] = earlier + 1;
    }
  });
  return [traced(tallies), traced(ordinals)];
}
