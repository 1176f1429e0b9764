/** Fits a product's register tile to the sizes that are known at compile time, as those of a network's layers are. */
import type { Machine } from "./machine.js";

export interface Tile {
  readonly rows: number;
  readonly vectors: number;
  /** Whether a whole number of tiles is known to make up the height, and the width. */
  readonly coversHeight: boolean;
  readonly coversWidth: boolean;
}

/** Each row that may hang over the edge needs an address of its own, and more would not fit in the scalar registers. */
const MAX_CLAMPED_ROWS = 8;
const MAX_ROWS = 14;

/** `width` counts vectors. */
export function tileFor({ tile }: Machine, height: number | undefined, width: number | undefined): Tile {
  const vectors = Math.min(tile.vectors, width || Infinity);
  // A narrower tile also frees the registers of the panels that it lacks.
  const registers = (tile.rows + 1) * tile.vectors;
  const tallest = vectors === tile.vectors ? tile.rows : Math.min(Math.floor(registers / vectors), MAX_ROWS);
  const divides = (rows: number): boolean => height !== undefined && height % rows === 0;
  const heights = Array.from({ length: tallest }, (_, at) => tallest - at);
  // Each tile loads its panels anew, which costs about as much as half a row more.
  const cost = (rows: number): number => (height ? Math.ceil(height / rows) : 1 / rows) * (rows + 0.5);
  const [rows] = heights.filter((one) => one <= MAX_CLAMPED_ROWS || divides(one)).sort((a, b) => cost(a) - cost(b));
  return { rows, vectors, coversHeight: divides(rows), coversWidth: width !== undefined && width % vectors === 0 };
}
