/** The payload that one rank hands to MPI for each collective. `world.stats()` and `tensorc explain` both count by it. */
import { type DType, bytesOf } from "../../ir/dtype.js";
import { type Box, intersect, sameBox } from "../arrays/box.js";
import { elementCount } from "../arrays/shard.js";

interface Elements {
  readonly dtype: DType;
  readonly count: number;
}

export function allReduceBytes(ranks: number, parts: readonly Elements[]): number {
  return ranks === 1 ? 0 : parts.reduce((sum, { dtype, count }) => sum + count * bytesOf(dtype), 0);
}

export function reduceScatterBytes(ranks: number, dtype: DType, rows: number, rowLength: number): number {
  return allReduceBytes(ranks, [{ dtype, count: rows * rowLength }]);
}

export function exclusiveScanBytes(ranks: number, dtype: DType, count: number): number {
  return allReduceBytes(ranks, [{ dtype, count }]);
}

/** Whether all ranks want the same box. Then each hands its part over once, and MPI spreads it. */
export function isAllGather(ranks: number, want: (rank: number) => Box): boolean {
  const first = want(0);
  for (let rank = 1; rank < ranks; rank++) if (!sameBox(first, want(rank))) return false;
  return true;
}

export function redistributeBytes(
  rank: number,
  ranks: number,
  elementBytes: number,
  have: (rank: number) => Box,
  want: (rank: number) => Box,
): number {
  const held = have(rank);
  const bytesFor = (peer: number): number => elementCount(intersect(held, want(peer)).length) * elementBytes;
  if (ranks > 1 && isAllGather(ranks, want)) return bytesFor(rank);
  let bytes = 0;
  for (let peer = 0; peer < ranks; peer++) if (peer !== rank) bytes += bytesFor(peer);
  return bytes;
}

export function allToAllRowsBytes(rank: number, rowBytes: number, sendCounts: readonly number[]): number {
  return sendCounts.reduce((sum, rows, peer) => (peer === rank ? sum : sum + rows * rowBytes), 0);
}
