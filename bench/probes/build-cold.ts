// Building the k-means example with nothing cached, beside torch.compile's first call on a step of k-means.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fromEnvironment, tensorcRun } from "../harness/contestant.js";
import { median, verdict } from "../harness/report.js";

const GOAL = 10;
const ROUNDS = 3;

/** It prints the milliseconds of the call alone, with PyTorch imported already. */
const FIRST_CALL = `
import time, torch
from kmeans import torch_step
points = torch.rand(60000, 784)
step = torch.compile(torch_step, dynamic=False)
began = time.perf_counter()
step(points, points[:10].clone())
print(1000 * (time.perf_counter() - began))`;

const folder = mkdtempSync(join(tmpdir(), "tensorc-"));
const bench = join(import.meta.dirname, "..");
const [node, cli] = tensorcRun("");

function build(round: number): number {
  const env = { ...process.env, TENSORC_CACHE_DIR: join(folder, `cache${round}`) };
  const began = performance.now();
  execFileSync(node, [cli, "build", join(bench, "../examples/kmeans.tensor.ts"), "--out", folder], { env });
  return performance.now() - began;
}

try {
  const ours = median(Array.from({ length: ROUNDS }, (_, round) => build(round)));
  console.log(
    `a cold build of the k-means example, for js and four kinds of cpu\n  tensorc build  ${ours.toFixed(0)} ms`,
  );
  const env = {
    ...process.env,
    PYTHONPATH: join(bench, "harness"),
    TORCHINDUCTOR_CACHE_DIR: join(folder, "torch"),
    TMPDIR: folder,
  };
  const python = fromEnvironment("BENCH_PYTHON");
  const theirs = Number(execFileSync(python, ["-B", "-c", FIRST_CALL], { cwd: join(bench, "workloads"), env }));
  const ratio = theirs / ours;
  console.log(
    `  torch.compile  ${theirs.toFixed(0)} ms, ${ratio.toFixed(1)} times ours (goal ${GOAL}: ${verdict(ratio >= GOAL)})`,
  );
} finally {
  rmSync(folder, { recursive: true });
}
