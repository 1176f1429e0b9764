const reported = new WeakSet<object>();

/** The error, if there is one, in what a tensor was computed from. A device may learn of it only later. */
export class DeferredError {
  readonly settled: Promise<void>;
  #isClear = false;
  #isReportedOnce = false;
  #failure: { readonly error: unknown } | undefined;

  private constructor(parts: readonly Promise<unknown>[]) {
    this.settled = (async () => {
      // The earliest failure is the cause of the others.
      for (const part of parts) await part;
    })();
    for (const part of parts) part.catch(() => undefined);
    this.settled.then(
      () => (this.#isClear = true),
      (error: unknown) => (this.#failure = { error }),
    );
  }

  /** The first error of any of these, unless all are known to have none. */
  static of(
    earlier: readonly (DeferredError | undefined)[],
    more: readonly Promise<unknown>[] = [],
  ): DeferredError | undefined {
    const open = [...new Set(earlier)].filter(
      (deferredError): deferredError is DeferredError => deferredError !== undefined && !deferredError.#isOver,
    );
    if (more.length === 0 && open.length <= 1) return open.at(0);
    return new DeferredError([...open.map(({ settled }) => settled), ...more]);
  }

  /** The same error, for a tensor that a failed call assigned into. That is readable again once the error was seen. */
  reportedOnce(): DeferredError {
    const copy = new DeferredError([this.settled]);
    copy.#isReportedOnce = true;
    return copy;
  }

  get #isOver(): boolean {
    return this.#isClear || (this.#isReportedOnce && reported.has(this.#failure?.error as object));
  }

  /** Waits for the outcome, and throws the error to a reader. */
  async report(): Promise<void> {
    await this.settled.catch(() => undefined);
    if (!this.#isOver) this.throwIfFailed();
  }

  throwIfFailed(): void {
    if (!this.#failure) return;
    const { error } = this.#failure;
    if (error instanceof Error) reported.add(error);
    throw error;
  }
}
