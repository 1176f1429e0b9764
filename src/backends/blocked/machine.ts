/** What the schedule for cores and caches needs to know of a machine. */
export interface Machine {
  /** 0 for a target without vectors. */
  readonly vectorBytes: number;
  /**
   * The register tile of a product: so many rows by so many vectors, leaving registers for the operands. A small tile
   * takes several `steps` in one turn of its loop, or the loop's own instructions would hold it up.
   */
  readonly tile: { readonly rows: number; readonly vectors: number; readonly steps: number };
  /** How many rows of the right operand a product of few rows holds in registers, two vectors of each. */
  readonly streamedSteps: number;
  /** The register tile of a product whose vectors run along the reduction. */
  readonly dots: { readonly rows: number; readonly columns: number };
  /** Whether a masked load or store costs about as little as a plain one. */
  readonly hasCheapMasks: boolean;
}

export const machines = {
  avx512: {
    vectorBytes: 64,
    tile: { rows: 6, vectors: 4, steps: 1 },
    streamedSteps: 8,
    dots: { rows: 4, columns: 5 },
    hasCheapMasks: true,
  },
  avx2: {
    vectorBytes: 32,
    tile: { rows: 6, vectors: 2, steps: 4 },
    streamedSteps: 4,
    dots: { rows: 2, columns: 5 },
    hasCheapMasks: false,
  },
  neon: {
    vectorBytes: 16,
    tile: { rows: 6, vectors: 4, steps: 1 },
    streamedSteps: 8,
    dots: { rows: 4, columns: 5 },
    hasCheapMasks: false,
  },
  sse: {
    vectorBytes: 16,
    tile: { rows: 4, vectors: 2, steps: 1 },
    streamedSteps: 4,
    dots: { rows: 2, columns: 5 },
    hasCheapMasks: false,
  },
  js: {
    vectorBytes: 0,
    tile: { rows: 4, vectors: 2, steps: 1 },
    streamedSteps: 4,
    dots: { rows: 2, columns: 5 },
    hasCheapMasks: false,
  },
} as const satisfies Record<string, Machine>;
