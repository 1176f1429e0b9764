// npm run docs: writes docs/api.md and docs/names.md from the source.
import { writeFileSync } from "node:fs";
import { inRoot } from "./checkout.mjs";
import { setUp } from "./set-up.mjs";

// The table of names asks NumPy, SciPy and Heat, which the benchmarks install.
if (setUp("bench").includes("peers") || setUp("bench beside Heat").includes("heat")) process.exit(1);
// These need the npm packages, which may only just have been installed.
const { format, resolveConfig } = await import("prettier");
const { listExports } = await import("./reference/exports.mjs");
const { namesPage } = await import("./reference/names.mjs");
const { referencePage } = await import("./reference/page.mjs");

const entries = await listExports();
for (const [name, text] of Object.entries({ "api.md": referencePage(entries), "names.md": namesPage(entries) })) {
  const filepath = inRoot("docs", name);
  writeFileSync(filepath, await format(text, { ...(await resolveConfig(filepath)), filepath }));
}
