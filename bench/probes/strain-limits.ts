// Whether going past each limit of docs/limits.md is refused quickly and clearly, in a process with a capped heap.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { tensorcRun } from "../harness/contestant.js";

const [SECONDS, HEAP_MEGABYTES, PEAK_MEGABYTES] = [20, 512, 1024];

function attempt(...args: string[]) {
  const [node, ...command] = tensorcRun(join(import.meta.dirname, "programs", "past-limits.ts"));
  const flags = [`--max-old-space-size=${HEAP_MEGABYTES}`];
  return spawnSync(node, [...flags, ...command, ...args], { encoding: "utf8", timeout: 1000 * SECONDS });
}

console.log(`strain-limits, within ${SECONDS} s, a heap of ${HEAP_MEGABYTES} MB and ${PEAK_MEGABYTES} MB in all`);
for (const name of JSON.parse(attempt().stdout) as string[]) {
  const began = performance.now();
  const { status, stdout, stderr, error } = attempt(name);
  const { refusal, megabytes = NaN } = (status === 0 ? JSON.parse(stdout) : {}) as {
    refusal?: string;
    megabytes?: number;
  };
  const isSound = refusal !== undefined && megabytes <= PEAK_MEGABYTES;
  const cost = `${((performance.now() - began) / 1000).toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
  const outcome = refusal ?? error?.message ?? (stderr.trim() || "it was accepted");
  console.log(`  ${name.padEnd(28)}${cost.padEnd(16)}${isSound ? "" : "MISSED: "}${outcome}`);
  if (!isSound) process.exitCode = 1;
}
