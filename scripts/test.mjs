// npm test [-- [--all] ARGUMENTS OF vitest]. Without --all it runs the quick tier.
// npm run test:gpu runs all the tests of the cuda target on this machine's own GPU, in place of the emulation.
import { run } from "./checkout.mjs";
import { setUp } from "./set-up.mjs";

const given = process.argv.slice(2);
const isOnGpu = given.includes("--gpu");
const args = given.filter((arg) => arg !== "--all" && arg !== "--gpu");

const env = { ...process.env, TENSORC_TEST_MISSING: setUp("test").join(","), TENSORC_TEST_GPU: isOnGpu ? "1" : "" };
if (isOnGpu || given.includes("--all")) env.TENSORC_TEST_ALL = "1";
if (isOnGpu) args.unshift("test/cuda");
process.exit(run(process.execPath, ["node_modules/vitest/vitest.mjs", "run", ...args], { env }));
