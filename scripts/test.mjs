// npm test [-- ARGUMENTS OF vitest]
import { run } from "./checkout.mjs";
import { setUp } from "./set-up.mjs";

const env = { ...process.env, TENSORC_TEST_MISSING: setUp("test").join(",") };
process.exit(run(process.execPath, ["node_modules/vitest/vitest.mjs", "run", ...process.argv.slice(2)], { env }));
