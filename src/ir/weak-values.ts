const FIRST_SWEEP = 2 ** 14;

/** A map that does not keep its values alive. */
export class WeakValues<T extends object> {
  readonly #entries = new Map<string, WeakRef<T>>();
  #sweepAt = FIRST_SWEEP;
  /** Nothing that a weak reference points to is collected before the next turn of the event loop, so it looks again then. */
  readonly #afterCollection = new FinalizationRegistry(() => this.#sweep());

  get(key: string): T | undefined {
    return this.#entries.get(key)?.deref();
  }

  set(key: string, value: T): void {
    this.#entries.set(key, new WeakRef(value));
    if (this.#entries.size < this.#sweepAt) return;
    this.#sweep();
    this.#afterCollection.register({}, undefined);
  }

  /** Drops the entries of collected values whenever the table has doubled, which is cheaper than finalizers. */
  #sweep(): void {
    for (const [key, held] of this.#entries) if (!held.deref()) this.#entries.delete(key);
    this.#sweepAt = Math.max(FIRST_SWEEP, 2 * this.#entries.size);
  }
}
