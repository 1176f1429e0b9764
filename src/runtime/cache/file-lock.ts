import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { sleep } from "../system/sleep.js";

/** No compilation takes this long, so its holder is stopped, or died on another host. */
const PATIENCE_MS = 15_000;
const POLL_MS = 4;

/**
 * Runs `work` while holding the lock file at `path`, waiting for another holder first. The lock only saves repeated
 * work, so `work` runs regardless when the lock cannot be had, and must be safe to run twice.
 */
export function withFileLock<T>(path: string, work: () => T): T {
  if (!acquire(path)) return work();
  try {
    return work();
  } finally {
    remove(path);
  }
}

function acquire(path: string): boolean {
  const deadline = performance.now() + PATIENCE_MS;
  while (performance.now() < deadline) {
    try {
      writeFileSync(path, `${process.pid} ${hostname()}`, { flag: "wx", mode: 0o600 });
      return true;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") return false;
    }
    if (isAbandoned(path) && !remove(path)) return false;
    sleep(POLL_MS);
  }
  return false;
}

function isAbandoned(path: string): boolean {
  try {
    if (Date.now() - statSync(path).mtimeMs > PATIENCE_MS) return true;
    const [pid, host] = readFileSync(path, "utf8").split(" ");
    // Signal 0 only asks whether the process exists.
    if (host === hostname()) process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH" || codeOf(error) === "EISDIR";
  }
}

function remove(path: string): boolean {
  try {
    rmSync(path, { force: true });
    return true;
  } catch {
    return false;
  }
}

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}
