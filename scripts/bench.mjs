// npm run bench [-- NAMES AND OPTIONS]. See bench/run.ts.
import { cli, run } from "./checkout.mjs";
import { fashionMnist, python } from "./requirements.mjs";
import { setUp } from "./set-up.mjs";

if (setUp("bench").includes("peers")) process.exit(1);
const env = {
  ...process.env,
  BENCH_PYTHON: python,
  BENCH_TENSORC: cli,
  FASHION_MNIST: fashionMnist,
};
process.exit(run(process.execPath, [cli, "run", "bench/run.ts", "--", ...process.argv.slice(2)], { env }));
