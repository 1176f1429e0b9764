/** How an error on some ranks becomes an error on all, so that `try` and `catch` keep them in step. */
import { type SourcePosition, TensorcError } from "../../ir/error.js";

interface Failure {
  readonly reason: string;
  readonly position?: SourcePosition;
  readonly hint?: string;
}

/** What became of one rank's work. It travels as JSON. */
export interface Outcome<T> {
  readonly value?: T;
  readonly failure?: Failure;
}

export function failed(error: unknown): Outcome<never> {
  if (!(error instanceof TensorcError))
    return { failure: { reason: error instanceof Error ? error.message : String(error) } };
  return { failure: { reason: error.reason, position: error.position, hint: error.hint } };
}

/** Every rank's value, or the first failure. Where all failed alike, each throws its own error, with its stack. */
export function valuesOf<T>(outcomes: readonly Outcome<T>[], ownError: unknown): T[] {
  const rank = outcomes.findIndex(({ failure }) => failure);
  if (rank < 0) return outcomes.map(({ value }) => value as T);
  const { reason, position, hint } = outcomes[rank].failure as Failure;
  if (outcomes.every(({ failure }) => failure?.reason === reason)) throw ownError;
  throw new TensorcError(`${reason} (on rank ${rank})`, position, hint);
}
