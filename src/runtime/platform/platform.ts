/** What differs between Node and browsers. `#platform` is the one that fits. */
export interface Platform {
  setting(name: string): string | undefined;
  /** The most bytes that one array could have. */
  memoryLimit(): number;
  /** The text of a raw DEFLATE stream in base 64. Only the `cpu` target needs it. */
  inflate?(deflated: string): string;
  /** Between modules of LLVM IR and the text that a bundle holds, for the same target. */
  readonly archive?: {
    compress(modules: readonly string[]): string;
    decompress(compressed: string): (number: number) => string;
  };
  /** What `make` gives, from the disk cache where there is one. */
  cachedText(kind: string, key: readonly string[], make: () => string): string;
}
