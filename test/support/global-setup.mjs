import { outputOf } from "../../scripts/checkout.mjs";
import { requirements } from "../../scripts/requirements.mjs";
import { build } from "../../scripts/set-up.mjs";
import { bundleSource } from "./bundled-source.mjs";

export function setup() {
  chooseSamples();
  build("node");
  findRequirements();
  return bundleSource();
}

/** Each commit tries other cases, and the same ones on every machine. Outside a repository the seed is 0. */
function chooseSamples() {
  const commit = outputOf("git", ["rev-parse", "HEAD"]) ?? "0";
  const seed = (process.env.TENSORC_TEST_SAMPLE ||= String(parseInt(commit.slice(0, 6), 16)));
  if (!/^\d{1,15}$/.test(seed)) throw new Error(`TENSORC_TEST_SAMPLE must be a whole number, but is "${seed}"`);
  console.log(`Samples are drawn with TENSORC_TEST_SAMPLE=${seed}`);
}

/** `npm test` has done this. It is for those who start Vitest themselves. */
function findRequirements() {
  if (process.env.TENSORC_TEST_MISSING !== undefined) return;
  const missing = Object.entries(requirements).filter(([, row]) => row.usedBy.includes("test") && !row.isPresent());
  process.env.TENSORC_TEST_MISSING = missing.map(([name]) => name).join(",");
}
