// `while`, `do` and `for`. In a trace a loop stays a loop, unless it walks a JavaScript array or
// its counter is needed at compile time.
import { TensorcError } from "../../ir/error.js";
import type { Expr } from "../../ir/expr.js";
import type { Definition } from "../../ir/graph.js";
import { variablesIn } from "../../ir/traverse.js";
import {
  at as locatedAt,
  currentTrace,
  fromExpr,
  isTracing,
  isWholeTensor,
  numbersNeededBy,
  readIndex,
} from "../trace/index.js";
import { branch, exit, leave, noneTaken, unlessExited } from "./branch.js";
import { UnseenChange, transaction } from "./journal.js";
import type { Truth } from "./numbers.js";
import type { Site } from "./positions.js";
import { markRecording, throwUncatchable } from "./region.js";
import { type LoopParts, recordLoop } from "./staged-loop.js";

// Past any of these, a loop is no longer unrolled.
const MAX_NODES = 20_000;
export const MAX_TURNS = 100_000;
/** Turns of a loop that may have ended already, by a run-time `break`. */
export const MAX_GUARDED_TURNS = 1_024;
/** Turns whose test is a run-time one. */
const MAX_UNCERTAIN_TURNS = 256;

/** A loop that is being recorded, and could still be unrolled instead. */
interface Candidate {
  state: readonly Definition[];
}

const candidates: Candidate[] = [];

/** Not a fault: it tells a candidate to start over. */
class UnrollRequest extends Error {
  constructor(readonly candidate: Candidate) {
    super();
  }
}

export class UnrolledTooFar extends TensorcError {
  constructor(at: Site) {
    super(
      "this loop walks an array, so it is unrolled, and it takes too many turns for that",
      at,
      "Make the array a tensor.",
    );
  }
}

/** Says that an array is indexed by `index`. If that follows from a loop's state, the loop starts over, unrolled. */
export function requestUnrolling(index: Expr): void {
  const candidate = candidates.findLast(({ state }) => [...variablesIn(index)].some((used) => state.includes(used)));
  if (candidate) throwUncatchable(new UnrollRequest(candidate));
}

export function loop(at: Site, parts: LoopParts): void {
  const first = parts.testsLast ?? parts.test();
  if (first === false) return;
  if (!isTracing()) return runNow(parts);
  locatedAt(at, () => {
    const undoNodes = markRecording();
    try {
      if (!parts.walksArray && recordUnlessAskedToUnroll(at, parts, first)) return;
    } catch (error) {
      const mayBeCured = error instanceof UnseenChange || !currentTrace().sees(numbersNeededBy(error));
      if (first !== true || !mayBeCured) throw error;
      undoNodes();
      return unrollInsteadOf(error as TensorcError, at, parts);
    }
    unrollOrRecord(at, parts, first);
  });
}

/** `fault` came of recording the loop, or of a number made in it. If its bounds are constants, unrolling may fix that. */
function unrollInsteadOf(fault: TensorcError, at: Site, parts: LoopParts): void {
  const progress = { uncertainTurns: 0 };
  try {
    transaction(
      () => unroll(at, parts, true, progress),
      () => true,
    );
  } catch (error) {
    if (progress.uncertainTurns > 0 && !(error instanceof UnrollRequest)) throwUncatchable(fault);
    if (!(error instanceof UnrolledTooFar)) throwUncatchable(error);
    throwUncatchable(new TensorcError(fault.reason, fault.position, "Its loop takes too many turns to be unrolled."));
  }
}

/** The start of a counter that is only ever an index. */
export const counter = (at: Site, start: unknown): unknown =>
  isTracing() && isWholeTensor(start) ? locatedAt(at, () => fromExpr(readIndex(start))) : start;

function runNow({ test, body, step, exits }: LoopParts): void {
  do {
    body();
    if (noneTaken(exits) === false) return;
    step?.();
  } while (test());
}

function recordUnlessAskedToUnroll(at: Site, parts: LoopParts, first: Truth): boolean {
  const candidate: Candidate = { state: [] };
  candidates.push(candidate);
  try {
    recordLoop(at, parts, first, (state) => (candidate.state = state));
    return true;
  } catch (error) {
    if (error instanceof UnrollRequest && error.candidate === candidate) return false;
    throw error;
  } finally {
    candidates.pop();
  }
}

/** Where only run time knows the bound, unrolling runs past the end of the array. A real loop may still do. */
function unrollOrRecord(at: Site, parts: LoopParts, first: Truth): void {
  const progress = { uncertainTurns: 0 };
  const undoNodes = markRecording();
  const isInDoubt = (error: unknown) =>
    error instanceof UnrolledTooFar || (progress.uncertainTurns > 0 && !(error instanceof UnrollRequest));
  try {
    transaction(() => unroll(at, parts, first, progress), isInDoubt);
  } catch (error) {
    if (!isInDoubt(error)) throw error;
    undoNodes();
    try {
      recordLoop(at, parts, first);
    } catch (second) {
      throwUncatchable(error instanceof UnrolledTooFar || second instanceof UnrollRequest ? second : error);
    }
  }
}

/** Each turn is guarded by whether the loop has ended. On the paths where it has not, its counter stays known. */
function unroll(
  at: Site,
  { test, body, step, exits }: LoopParts,
  first: Truth,
  progress: { uncertainTurns: number },
): void {
  const ended = exit();
  const end = () => leave(at, ended);
  const endUnless = (goesOn: Truth) => {
    if (typeof goesOn !== "boolean") progress.uncertainTurns++;
    branch(at, goesOn, () => {}, end);
  };
  const turn = () => {
    body();
    unlessExited(at, exits, () => (step?.(), endUnless(test())), end);
  };
  const { nodes } = currentTrace().scope;
  const nodeLimit = nodes.length + MAX_NODES;
  endUnless(first);
  for (let turns = 0; noneTaken([ended]) !== false; turns++) {
    const isGuarded = noneTaken([ended]) !== true;
    const isTooFar = turns > (isGuarded ? MAX_GUARDED_TURNS : MAX_TURNS) || nodes.length > nodeLimit;
    if (isTooFar || progress.uncertainTurns > MAX_UNCERTAIN_TURNS) throw new UnrolledTooFar(at);
    unlessExited(at, [ended], turn);
  }
}
