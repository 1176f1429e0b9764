// Results are collected even in a loop that never yields.
import { full } from "tensorc";
import { verdict } from "../harness/report.js";
import { chain } from "../workloads/chain.tensor.js";

const GOAL_MEGABYTES = 2000;
const CALLS = 2000;

const a = full([2 ** 24], 0.5, { dtype: "float32" });
for (let call = 0; call < CALLS; call++) chain(a, a);
const peak = (process.resourceUsage().maxRSS * 1024) / 1e6;

console.log(`memory-loop, ${CALLS} synchronous calls that each make 16M elements
  ${peak.toFixed(0)} MB at the peak (goal ${GOAL_MEGABYTES}: ${verdict(peak <= GOAL_MEGABYTES)})`);
