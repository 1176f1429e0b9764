// The k-means example in a project: how long `tspc --watch` takes over an edit, and the bundle to give a first result.
import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { median, verdict } from "../harness/report.js";

const GOALS = { rebuild: 1000, start: 150 };
const [EDITS, STARTS] = [5, 15];

const root = join(import.meta.dirname, "..", "..");
const cwd = mkdtempSync(join(tmpdir(), "tensorc-"));
const source = readFileSync(join(root, "examples", "kmeans.tensor.ts"), "utf8");
const write = (name: string, text: string): void => writeFileSync(join(cwd, name), text);
const node = (...args: string[]): Buffer => execFileSync(process.execPath, args, { cwd });
const TSPC = "node_modules/ts-patch/bin/tspc.js";

function time(...args: string[]): number {
  const began = performance.now();
  node(...args);
  return performance.now() - began;
}

/** From saving the file to the watcher's report, which includes the quarter of a second that it waits for more. */
async function timeRebuilds(): Promise<number[]> {
  const watcher = spawn(process.execPath, [TSPC, "--watch", "--preserveWatchOutput"], { cwd });
  const times: number[] = [];
  let saved: number | undefined;
  for await (const line of createInterface(watcher.stdout)) {
    if (!line.includes("Watching for")) continue;
    if (saved !== undefined) times.push(performance.now() - saved);
    if (times.length === EDITS || !line.includes("Found 0 errors")) break;
    saved = performance.now();
    write("src/kmeans.tensor.ts", source.replace("steps += 1", `steps += ${Math.round(saved)}`));
  }
  watcher.kill();
  if (times.length < EDITS) throw new Error("the watcher found errors");
  return times;
}

try {
  node(join(root, "scripts", "build.mjs"));
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(root, join(cwd, "node_modules", "tensorc"));
  for (const name of ["typescript", "ts-patch"])
    symlinkSync(join(root, "node_modules", name), join(cwd, "node_modules", name));
  node("node_modules/tensorc/dist/node/cli.js", "init");
  write("src/kmeans.tensor.ts", source);
  write(
    "main.js",
    `import { tensor } from "tensorc/runtime";
    import { kmeans } from "./dist/kmeans.tensor.js";
    await kmeans(tensor([[0, 0], [1, 1], [9, 9]]), tensor([[0, 0], [9, 9]]), 5).centers.data();`,
  );
  node(TSPC);
  time("main.js");
  const start = median(Array.from({ length: STARTS }, () => time("main.js") - time("--eval", "")));
  const rebuild = median(await timeRebuilds());
  console.log(`the k-means example in a project
  its bundle's first result  ${start.toFixed(0)} ms beyond bare Node (goal ${GOALS.start}: ${verdict(start <= GOALS.start)})
  a rebuild in watch mode    ${rebuild.toFixed(0)} ms (goal ${GOALS.rebuild}: ${verdict(rebuild <= GOALS.rebuild)})`);
} finally {
  rmSync(cwd, { recursive: true });
}
