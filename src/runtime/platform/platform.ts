/** What differs between Node and browsers. `#platform` is the one that fits. */
export interface Platform {
  setting(name: string): string | undefined;
  /** The most bytes that one array could have. */
  memoryLimit(): number;
  /** The text of a raw DEFLATE stream in base 64. Only the `cpu` target needs it. */
  inflate?(deflated: string): string;
  /** Between text and a Brotli stream in base 64, for the same target. */
  readonly brotli?: { compress(text: string): string; decompress(compressed: string): string };
  /** What `make` gives, from the disk cache where there is one. */
  cachedText(kind: string, key: readonly string[], make: () => string): string;
}
