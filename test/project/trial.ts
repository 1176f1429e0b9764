import { execFileSync, spawn } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { inRoot, root } from "../../scripts/checkout.mjs";
import { build } from "../../scripts/set-up.mjs";
import { execute, scratchFolder } from "../support/command.js";
import { V8_FLAGS } from "../support/v8-flags.mjs";

const { dependencies } = JSON.parse(readFileSync(inRoot("package.json"), "utf8"));

/** The package as `npm pack` makes it, once for each build. */
export function tarball() {
  build();
  const path = inRoot(".cache", "packed", `${readFileSync(inRoot("dist", "node.stamp"), "utf8")}.tgz`);
  if (existsSync(path)) return path;
  mkdirSync(dirname(path), { recursive: true });
  const folder = mkdtempSync(`${path}-`);
  execFileSync("npm", ["pack", "--silent", "--pack-destination", folder], { cwd: root });
  renameSync(join(folder, readdirSync(folder)[0]), path);
  rmSync(folder, { recursive: true });
  return path;
}

let packed;

/**
 * A new project outside the checkout, with the tarball's files as its tensorc. Its other packages are links to ours:
 * tools/install.test.ts and package.test.ts have package managers do the whole job.
 */
export function project(files: Record<string, string>, tools: string[] = []) {
  const folder = scratchFolder({ "package.json": `{ "type": "module" }`, ...files });
  const installed = join(folder, "node_modules", "tensorc");
  mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", (packed ??= tarball()), "-C", installed, "--strip-components=1"]);
  for (const name of [...Object.keys(dependencies), ...tools]) {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    symlinkSync(inRoot("node_modules", name), join(folder, "node_modules", name));
  }
  return folder;
}

export const TENSORC = "node_modules/tensorc/dist/node/cli.js";
export const TSPC = "node_modules/ts-patch/bin/tspc.js";

export const node = (cwd: string, ...args: string[]) => execute(process.execPath, [...V8_FLAGS, ...args], { cwd });

/** What a program prints, if it succeeds. */
export async function printed(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = await node(cwd, ...args);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** Starts a program that runs until the test ends. `until` gives its output up to the next match. */
export function started(cwd: string, ...args: string[]) {
  const child = spawn(process.execPath, [...V8_FLAGS, ...args], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  let unread = "";
  let notice = () => {};
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => ((unread += text), notice()));
  }
  child.on("close", () => notice());
  const until = (pattern: RegExp) =>
    new Promise<string>((resolve, reject) => {
      notice = () => {
        const match = pattern.exec(unread);
        if (!match) return child.exitCode === null || reject(new Error(`it ended without ${pattern}:\n${unread}`));
        notice = () => {};
        resolve(unread.slice(0, match.index + match[0].length));
        unread = unread.slice(match.index + match[0].length);
      };
      notice();
    });
  return { child, until };
}

export function tsconfig(options = {}, rest = {}) {
  const plugins = [{ transform: "tensorc/plugin", transformProgram: true }, { name: "tensorc/editor" }];
  const quick = { skipLibCheck: true, lib: ["ES2022"], types: [] };
  const compilerOptions = { target: "ES2022", module: "NodeNext", strict: true, rootDir: "src", outDir: "dist" };
  return JSON.stringify({
    compilerOptions: { ...compilerOptions, ...quick, plugins, ...options },
    include: ["src"],
    ...rest,
  });
}

/** Its helper is too open to be built ahead of time. */
export const sources = (factor = 2) => ({
  "src/factor.tensor.ts": `import type { Tensor } from "tensorc";\nexport const times = (x: Tensor) => x * ${factor};\n`,
  "src/größe.tensor.ts": [
    `\uFEFFimport { type Tensor, take } from "tensorc";`,
    `import { times } from "./factor.tensor.js";`,
    `export function scale(x: Tensor<"float32", ["n"]>) {`,
    `  return times(x[":"]) + x - x["::-1"]["::-1"];`,
    `}`,
    `export function pick(x: Tensor<"float32", ["n"]>, at: Tensor<"int32", ["k"]>) {`,
    `  return -take(x, at);`,
    `}`,
  ].join("\r\n"),
  "src/main.ts": `import { tensor } from "tensorc/runtime";
import { scale } from "./größe.tensor.js";
declare const console: { log(text: string): void };
void scale(tensor([1, 2, 3])).toArray().then((values) => console.log(values.join()));
`,
});

export const MISMATCH = `import { type Tensor, matmul } from "tensorc";
export function layer(x: Tensor<"float32", ["n", 3]>, w: Tensor<"float32", [4, "h"]>) {
  return 1 + 2 * matmul(x, w);
}
`;

/** It assigns to its argument, and also to a row that nothing reads, which is a warning. */
export const ASSIGNING = `import type { Tensor } from "tensorc";
export function clear(x: Tensor<"float32", ["n", "d"]>) {
  const row = x[0];
  row[0] = 1;
  x["1:"] = 0;
  return x[0];
}
`;
export const UNREAD_ROW = /clear\.tensor\.ts:4:3 - warning: /;
