import { requirements } from "../../scripts/requirements.mjs";
import { build } from "../../scripts/set-up.mjs";

/** `npm test` has done all this. It is for those who start Vitest themselves. */
export function setup() {
  if (process.env.TENSORC_TEST_MISSING !== undefined) return;
  build("node");
  const missing = Object.entries(requirements).filter(([, row]) => row.usedBy.includes("test") && !row.isPresent());
  process.env.TENSORC_TEST_MISSING = missing.map(([name]) => name).join(",");
}
