// Memory-bound kernels, as a share of what plain C loops reach. Both sides reuse their output, and count their best call.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { ones } from "tensorc";
import { verdict } from "../harness/report.js";
import { columnSums, rowPeaks, scale, total, triad } from "./programs/streams.tensor.js";

const [GOAL, ROUNDS] = [0.8, 15];

const program = join(import.meta.dirname, "..", "..", ".cache", "stream");
execFileSync("cc", [
  "-O3",
  "-march=native",
  "-fopenmp",
  join(import.meta.dirname, "programs", "stream.c"),
  "-o",
  program,
]);
const bandwidths = execFileSync(program, { encoding: "utf8" }).trim().split("\n").map(Number);
console.log(
  `bandwidth, on arrays of 128 MiB. C reads, scales and adds at ${bandwidths.map((rate) => rate.toFixed(1)).join(", ")} GB/s`,
);

const [x, y] = [ones([2 ** 15, 2 ** 10]), ones([2 ** 15, 2 ** 10])];
for (const [kernel, arrays] of [
  [total, 1],
  [rowPeaks, 1],
  [columnSums, 1],
  [scale, 2],
  [triad, 3],
] as const) {
  const times = Array.from({ length: ROUNDS }, () => {
    const began = performance.now();
    (kernel === triad ? triad(x, y) : (kernel as typeof total)(x)).dispose();
    return performance.now() - began;
  });
  const rate = (arrays * 4 * x.size) / Math.min(...times) / 1e6;
  const share = rate / bandwidths[arrays - 1];
  console.log(
    `  ${kernel.name}: ${rate.toFixed(1)} GB/s, ${(100 * share).toFixed(0)}% (goal ${100 * GOAL}%: ${verdict(share >= GOAL)})`,
  );
}
