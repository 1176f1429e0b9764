/** The standard cut of a split axis: the first `length % ranks` ranks hold one row more. */

export function shardStart(length: number, rank: number, ranks: number): number {
  return rank * Math.floor(length / ranks) + Math.min(rank, length % ranks);
}

export function shardLength(length: number, rank: number, ranks: number): number {
  return Math.floor(length / ranks) + (rank < length % ranks ? 1 : 0);
}

export const elementCount = (shape: readonly number[]): number => shape.reduce((count, size) => count * size, 1);
