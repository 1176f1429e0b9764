/**
 * The loops over rows that operators and `ein` need. They are written in the language, which stands on those, so the
 * library hands them in when it loads.
 */
import type { CsrMatrix } from "../../runtime/sparse/matrix.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import type { TracedTensor } from "../trace/index.js";
import type { Rows, Shard } from "./shard.js";

export interface Algorithms {
  /** The result has the entries of either, or else of both. `combine` gets 0 for one that is missing. */
  merge(a: Shard, b: Shard, isUnion: boolean, combine: (a: Tensor, b: Tensor) => Tensor): CsrMatrix;
  rowOfEachEntry(rows: Rows): TracedTensor;
}

export let algorithms: Algorithms;

export function provideAlgorithms(provided: Algorithms): void {
  algorithms = provided;
}
