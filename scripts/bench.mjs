// npm run bench [-- NAMES AND OPTIONS]. See bench/run.ts.
import { cli, run } from "./checkout.mjs";
import { HEAT_VENV, fashionMnist, python, pythonIn } from "./requirements.mjs";
import { setUp } from "./set-up.mjs";

if (setUp("bench").includes("peers")) process.exit(1);
const env = {
  ...process.env,
  BENCH_PYTHON: python,
  BENCH_HEAT_PYTHON: pythonIn(HEAT_VENV),
  BENCH_TENSORC: cli,
  FASHION_MNIST: fashionMnist,
};
process.exit(run(process.execPath, [cli, "run", "bench/run.ts", "--", ...process.argv.slice(2)], { env }));
