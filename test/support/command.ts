import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { cli, root } from "../../scripts/checkout.mjs";
import { V8_FLAGS } from "./v8-flags.mjs";

interface Options {
  cwd?: string;
  env?: Record<string, string | undefined>;
}

/** Runs a program to its end. It is killed if the test ends first. */
export function execute(command: string, args: string[], { cwd = root, env = {} }: Options = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  return new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, ...output }));
  });
}

/** Runs the built `tensorc` command. */
export function tensorc(args: string[], options?: Options) {
  return execute(process.execPath, [...V8_FLAGS, cli, ...args], options);
}

/** A folder outside the checkout that holds `files` until the test ends. Its name has a space and a non-ASCII letter. */
export function scratchFolder(files: Record<string, string> = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "tensorc é ")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}
