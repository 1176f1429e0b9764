// Prints the milliseconds of one workload on so many rows, and the megabytes that its data and a first call take.
import { type Tensor, cluster, random, reshape } from "tensorc";
import { chain } from "../../workloads/chain.tensor.js";
import { standardize } from "../../workloads/standardize.tensor.js";

const [COLUMNS, CALLS] = [32, 5];

const workloads: Record<string, (x: Tensor) => Tensor | Promise<Tensor>> = {
  chain: (x) => chain(reshape(x, [-1]), reshape(x, [-1])),
  standardize,
  "k-means": async (x) => (await new cluster.KMeans({ maxIter: 5, tol: 0, randomState: 0 }).fit(x)).labels,
};

const [name, rows] = process.argv.slice(2);

async function time(x: Tensor): Promise<number> {
  const began = performance.now();
  (await (await workloads[name](x)).ready()).dispose();
  return performance.now() - began;
}

await time(random.rand(100, COLUMNS));
const constant = process.memoryUsage.rss();
const x = random.rand(Number(rows), COLUMNS);
const times = [await time(x)];
const megabytes = (process.resourceUsage().maxRSS * 1024 - constant) / 1e6;
while (times.length < CALLS) times.push(await time(x));
console.log(JSON.stringify([Math.min(...times), megabytes]));
