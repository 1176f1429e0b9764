// npm start [-- OPTIONS OF tensorc run]
import { cli, run } from "./checkout.mjs";
import { setUp } from "./set-up.mjs";

setUp("start");
if (process.argv.some((word) => word.endsWith("webgpu"))) setUp("start on webgpu");
process.exit(run(process.execPath, [cli, "run", "examples/zip-codes.ts", ...process.argv.slice(2)]));
