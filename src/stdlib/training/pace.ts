const MAX_BUSY_MILLISECONDS = 10;

/** Lets timers, signals and input have their turn during a loop whose promises are all settled at once. */
export class Pace {
  #due = 0;

  /** Something to await, if the loop has been busy for long. */
  pause(): Promise<void> | undefined {
    if (performance.now() < this.#due) return undefined;
    return new Promise((resolve) =>
      (typeof setImmediate === "function" ? setImmediate : setTimeout)(() => {
        this.#due = performance.now() + MAX_BUSY_MILLISECONDS;
        resolve();
      }),
    );
  }
}
