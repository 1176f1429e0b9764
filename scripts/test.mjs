// npm test [-- ARGUMENTS OF vitest]
// npm run test:gpu runs the tests of the cuda target on this machine's own GPU, in place of the emulation.
import { run } from "./checkout.mjs";
import { setUp } from "./set-up.mjs";

const isOnGpu = process.argv[2] === "--gpu";
const args = isOnGpu ? ["test/cuda", ...process.argv.slice(3)] : process.argv.slice(2);
const env = { ...process.env, TENSORC_TEST_MISSING: setUp("test").join(","), TENSORC_TEST_GPU: isOnGpu ? "1" : "" };
process.exit(run(process.execPath, ["node_modules/vitest/vitest.mjs", "run", ...args], { env }));
