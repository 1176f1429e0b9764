// node scripts/soak.mjs [MINUTES] [FIRST SEED]: runs the random-program tests on ever new seeds.
import { inRoot, run } from "./checkout.mjs";

const [minutes = 30, firstSeed = 1000] = process.argv.slice(2).map(Number);

/** Each suite, its tests that take seeds, and how many seeds take it about a minute. */
const SUITES = [
  ["test/programs/agreement", "seed", 150],
  ["test/programs/loops", "random.* on (js|1 and 2)", 8],
  ["test/programs/loops", "random.* on (webgpu|cuda|. ranks)", 8],
  ["test/ranks/programs", "random", 60],
  ["test/grad", "random", 60],
  ["test/webgpu/programs", "random", 30],
  ["test/cuda/programs", "random", 15],
];

const end = Date.now() + minutes * 60_000;
for (let [turn, seed] = [0, firstSeed]; Date.now() < end; turn++) {
  const [file, pattern, count] = SUITES[turn % SUITES.length];
  const env = { ...process.env, TENSORC_TEST_ALL: "1", TENSORC_TEST_SEEDS: `${seed}-${(seed += count)}` };
  console.log(`TENSORC_TEST_SEEDS=${env.TENSORC_TEST_SEEDS} npm test -- ${file}`);
  const args = [
    inRoot("node_modules/vitest/vitest.mjs"),
    "run",
    file,
    "-t",
    pattern,
    "--maxWorkers=1",
    "--reporter=dot",
  ];
  if (run(process.execPath, args, { env }) !== 0) process.exitCode = 1;
}
