/** A routine, with a thread for each worker. */
import { ZERO, indexVariable, int } from "../../ir/expr.js";
import { clamp, floordiv, maximum, minimum } from "../../ir/ops/index.js";
import type { Routine } from "../../ir/routine.js";
import type { Draft } from "../draft.js";
import { emitRoutine, scratchBytesOf } from "../routine.js";
import { forEachThread } from "./map.js";

/** What all workers together may take of scratch memory, unless one needs more. */
const SCRATCH_BYTES = 2 ** 26;
/** Enough to keep a large GPU busy. */
const MAX_WORKERS = 2 ** 16;

export function emitSerial(draft: Draft, node: Routine): void {
  const affordable = floordiv(int(SCRATCH_BYTES), maximum(scratchBytesOf(node), 1));
  const workers = {
    index: indexVariable("worker"),
    start: ZERO,
    end: clamp(minimum(node.rows, affordable), 1, MAX_WORKERS),
  };
  emitRoutine(draft, node, workers.end, (write) =>
    forEachThread(draft, "rows", [workers], (point) => write(point.place(workers.index))),
  );
}
