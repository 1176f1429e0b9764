// What the k-means example needs beyond its data, at the size of Fashion-MNIST.
import { tensor } from "tensorc";
import { verdict } from "../harness/report.js";
import { kmeans } from "../workloads/kmeans.tensor.js";

const GOAL_SHARE = 0.1;
const [ROWS, COLUMNS, CLUSTERS, STEPS] = [60_000, 784, 10, 20];

const values = new Float32Array(ROWS * COLUMNS);
for (let i = 0; i < values.length; i++) values[i] = Math.random();
const firstRows = (rows: number) => tensor(values.subarray(0, rows * COLUMNS), { shape: [rows, COLUMNS] });

// A small call first, so that compiling counts toward the constant.
const start = firstRows(CLUSTERS);
await kmeans(firstRows(100), start, STEPS).centers.ready();
const constant = process.memoryUsage.rss() - values.byteLength;

const points = firstRows(ROWS);
const before = process.memoryUsage.rss();
await kmeans(points, start, STEPS).centers.ready();
const extra = Math.max(0, process.resourceUsage().maxRSS * 1024 - before);

const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;
const share = extra / values.byteLength;
console.log(`memory-kmeans, ${megabytes(values.byteLength)} of data and a constant ${megabytes(constant)}
  ${megabytes(extra)} more at the peak, ${(100 * share).toFixed(1)}% of the data \
(goal ${100 * GOAL_SHARE}%: ${verdict(share <= GOAL_SHARE)})`);
