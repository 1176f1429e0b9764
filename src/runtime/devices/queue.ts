/**
 * For devices that read back asynchronously. A program that waits for one is suspended here, and whatever needs its
 * results or its device lines up behind it, so that all still happens in the order in which it was asked for.
 */

/** It yields what it waits for, and is sent the answer. What is no promise it gets straight back. */
export type QueuedJob<T> = Generator<unknown, T, unknown>;

let last: Promise<unknown> = Promise.resolve();
let length = 0;

export const isQueueBusy = (): boolean => length > 0;

/** Runs a job once those before it have ended. `waitingFor` is what it has yielded, if it has started already. */
export function enqueue<T>(job: QueuedJob<T>, waitingFor?: unknown): Promise<T> {
  length++;
  const done = last.then(() => finish(job, waitingFor)).finally(() => length--);
  last = done.catch(() => undefined);
  return done;
}

async function finish<T>(job: QueuedJob<T>, first: unknown): Promise<T> {
  for (let waitingFor = first; ;) {
    const step = await Promise.resolve(waitingFor).then(
      (answer) => job.next(answer),
      (error: unknown) => job.throw(error),
    );
    if (step.done) return step.value;
    waitingFor = step.value;
  }
}

/** An action as a job, which waits for what the action gives. */
export function* jobOf<T>(action: () => T | Promise<T>): QueuedJob<T> {
  return (yield action()) as T;
}

/** Does something now, or else after all that is queued. */
export function inOrder(action: () => void): void {
  if (isQueueBusy()) void enqueue(jobOf(action));
  else action();
}
