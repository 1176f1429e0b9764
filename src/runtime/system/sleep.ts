const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

/** Blocks this thread, event loop and all. */
export function sleep(milliseconds: number): void {
  Atomics.wait(neverSignalled, 0, 0, milliseconds);
}
