// Assigning one row of a large argument costs what a small call does, and no new memory.
import { astype, full, sum } from "tensorc";
import { median, verdict } from "../harness/report.js";
import { assignRow, doubled } from "./programs/assign-row.tensor.js";

const [ROWS, COLUMNS, CALLS] = [2 ** 16, 2 ** 10, 200];
const GOAL_RATIO = 2;
const GOAL_MEGABYTES = 8;

const peakMegabytes = () => (process.resourceUsage().maxRSS * 1024) / 1e6;

function medianMicroseconds(call: (turn: number) => void): number {
  const times = Array.from({ length: CALLS }, (_, turn) => {
    const began = performance.now();
    call(turn);
    return 1000 * (performance.now() - began);
  });
  return median(times);
}

const row = full([COLUMNS], 2, { dtype: "float32" });
const small = full([CALLS, COLUMNS], 1, { dtype: "float32" });
// Both functions are compiled, and the engine is warm, before anything counts.
for (let turn = 0; turn < 10 * CALLS; turn++) {
  assignRow(small, turn % CALLS, row);
  doubled(row);
}
const x = full([ROWS, COLUMNS], 1, { dtype: "float32" });

const before = peakMegabytes();
const assigning = medianMicroseconds((turn) => assignRow(x, 300 * turn, row));
const added = peakMegabytes() - before;
const calling = medianMicroseconds(() => doubled(row));

const raised = Number(await sum(astype(x, "float64")).item()) - x.size;
if (raised !== CALLS * COLUMNS) throw new Error(`the rows raised the sum by ${raised}, not by ${CALLS * COLUMNS}`);

const ratio = assigning / calling;
console.log(`assign-row, one row of 4 KiB into an argument of 256 MiB
  ${assigning.toFixed(1)} µs, beside ${calling.toFixed(1)} µs for a call that doubles the row (goal ${GOAL_RATIO} times that: ${verdict(ratio <= GOAL_RATIO)})
  ${added.toFixed(1)} MB more at the peak (goal ${GOAL_MEGABYTES}: ${verdict(added <= GOAL_MEGABYTES)})`);
