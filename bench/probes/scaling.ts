// Whether ten times the data takes about ten times the time and memory, and ten times the code ten times as long to compile.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { tensorcRun } from "../harness/contestant.js";
import { verdict } from "../harness/report.js";

/** Caches favour the smaller size. */
const GOAL = 15;

/** Each figure has a process of its own, so that peaks of memory are apart. */
function figures(program: string, args: readonly string[], env = process.env): number[] {
  const [command, ...rest] = tensorcRun(join(import.meta.dirname, "programs", program));
  return JSON.parse(execFileSync(command, [...rest, ...args], { encoding: "utf8", env })) as number[];
}

function report(what: string, unit: string, small: number, large: number): void {
  const growth = `${(large / small).toFixed(1)} times (goal ${GOAL}: ${verdict(large / small <= GOAL)})`;
  console.log(`  ${what.padEnd(28)}${`${small.toFixed(0)} to ${large.toFixed(0)} ${unit}`.padEnd(24)}${growth}`);
}

console.log("scaling, from 400,000 to 4M rows of 32");
for (const name of ["chain", "standardize", "k-means"]) {
  const [small, large] = [400_000, 4_000_000].map((rows) => figures("grown-data.ts", [name, String(rows)]));
  report(`${name}, time`, "ms", small[0], large[0]);
  report(`${name}, memory`, "MB", small[1], large[1]);
}

console.log("scaling, from 500 to 5,000 operations, with an empty cache");
for (const name of ["elementwise", "reductions", "wide"]) {
  const cache = mkdtempSync(join(tmpdir(), "tensorc-"));
  try {
    const env = { ...process.env, TENSORC_CACHE_DIR: cache };
    const [[small], [large]] = [500, 5000].map((count) => figures("grown-code.ts", [name, String(count)], env));
    report(`${name}, compiling`, "ms", small, large);
  } finally {
    rmSync(cache, { recursive: true });
  }
}
