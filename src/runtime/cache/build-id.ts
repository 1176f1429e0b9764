import { createHash } from "node:crypto";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Put in by the build. */
declare const TENSORC_BUILD_ID: string | undefined;

let sourceHash: string | undefined;

/** A content hash of this copy of tensorc, so that nothing cached by another copy is taken for its own. */
export function buildId(): string {
  return typeof TENSORC_BUILD_ID === "string" ? TENSORC_BUILD_ID : (sourceHash ??= hashSource());
}

function hashSource(): string {
  const folder = fileURLToPath(new URL("..", import.meta.url));
  const hash = createHash("sha256");
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" }).sort()) {
    if (name.endsWith(".ts")) hash.update(`${name}\0`).update(readFileSync(join(folder, name)));
  }
  return hash.digest("hex");
}
