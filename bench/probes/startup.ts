// What a warm `tensorc run` of a small program takes beyond bare Node.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { tensorcRun } from "../harness/contestant.js";
import { median, verdict } from "../harness/report.js";

const GOAL_MILLISECONDS = 300;
const ROUNDS = 15;

function time([command, ...args]: string[]): number {
  const began = performance.now();
  execFileSync(command, args);
  return performance.now() - began;
}

const bareNode = [process.execPath, "--eval", ""];
const program = tensorcRun(join(import.meta.dirname, "programs", "small.ts"));

time(program);
const rounds = Array.from({ length: ROUNDS }, () => ({ bare: time(bareNode), ours: time(program) }));
const bare = median(rounds.map((round) => round.bare));
const extra = median(rounds.map((round) => round.ours)) - bare;

console.log(`startup, a warm run of a small program
  ${extra.toFixed(0)} ms beyond bare Node's ${bare.toFixed(0)} (goal ${GOAL_MILLISECONDS}: ${verdict(extra <= GOAL_MILLISECONDS)})`);
