// How arrays pass between the contestants: raw files, described in JSON. worker.py is the other side.
import { readFileSync } from "node:fs";

export interface StoredArray {
  readonly path: string;
  readonly dtype: keyof typeof ARRAY_TYPES;
  readonly shape: number[];
}

const ARRAY_TYPES = {
  uint8: Uint8Array,
  int32: Int32Array,
  int64: BigInt64Array,
  float32: Float32Array,
  float64: Float64Array,
};

export function readArray({ path, dtype }: StoredArray) {
  return new ARRAY_TYPES[dtype](new Uint8Array(readFileSync(path)).buffer);
}

/** The largest difference, as a share of the reference's largest magnitude. A NaN on either side gives NaN. */
export function relativeDifference(array: StoredArray | undefined, reference: StoredArray): number {
  if (!array || `${array.shape}` !== `${reference.shape}`) return Infinity;
  const [values, expected] = [readArray(array), readArray(reference)];
  let difference = 0;
  let scale = Number.MIN_VALUE;
  for (let i = 0; i < expected.length; i++) {
    difference = Math.max(difference, Math.abs(Number(values[i]) - Number(expected[i])));
    scale = Math.max(scale, Math.abs(Number(expected[i])));
  }
  return difference / scale;
}
