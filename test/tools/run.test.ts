import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { execute, scratchFolder, tensorc } from "../support/command.js";
import { fullTierOnly } from "../support/tiers.js";

const run = (files, ...args) => tensorc(["run", Object.keys(files)[0], ...args], { cwd: scratchFolder(files) });

const doubling = {
  "main.ts": `
    import { tensor } from "tensorc";
    import { twice } from "./twice.tensor.js";
    console.log(JSON.stringify(await twice(tensor([1, 2])).toArray()));`,
  "twice.tensor.ts": `
    import type { Input } from "./types.js";
    export function twice(x: Input) { return x * 2; }`,
  "types.ts": `
    import type { Tensor } from "tensorc";
    export type Input = Tensor<"float32", ["n"]>;`,
};

describe("tensorc run", () => {
  it("hands its loader down to a fork and a worker", async () => {
    const start = (file) => `
      import { fork } from "node:child_process";
      import { once } from "node:events";
      import { Worker } from "node:worker_threads";
      await once(new (class extends Worker {})(new URL("${file}", import.meta.url)), "exit");
      await once(fork(new URL("${file}", import.meta.url)), "exit");`;
    const { stdout, stderr } = await run({ "start.ts": start("main.ts"), ...doubling });
    expect([stdout, stderr]).toEqual(["[2,4]\n[2,4]\n", ""]);
  });

  it("passes on arguments and options, and exits with the program's status", async () => {
    const main = `
      const { TENSORC_TARGET, TENSORC_THREADS } = process.env;
      console.log(JSON.stringify([process.argv.slice(2), TENSORC_TARGET, TENSORC_THREADS]));
      process.exitCode = 7;`;
    const { status, stdout } = await run(
      { "main.mjs": main },
      "--target",
      "js",
      "--threads",
      "3",
      "--",
      "--help",
      "a b",
    );
    expect(JSON.parse(stdout)).toEqual([["--help", "a b"], "js", "3"]);
    expect(status).toBe(7);
  });

  it("runs TypeScript as ES modules in a CommonJS project, preferring the source to a built file", async () => {
    const { stdout } = await run({
      "main.ts": `import { a } from "./a.js"; import { b } from "./b"; import { c } from "./c.mjs"; console.log(a, b, c);`,
      "a.ts": `\uFEFFenum Origin { Source = "source" }\r\nexport const a: string = await Origin.Source;`,
      "a.js": `exports.a = "built";`,
      "b.ts": `export const b = 2;`,
      "c.mjs": `export const c = 3;`,
      "package.json": `{ "type": "commonjs" }`,
    });
    expect(stdout).toBe("source 2 3\n");
  });

  it(
    "follows the paths of tsconfig.json to code and to the types of signatures, and sees them change",
    fullTierOnly,
    async () => {
      const base = (types) => JSON.stringify({ compilerOptions: { paths: { "@/*": ["./*"], types: [types] } } });
      const cwd = scratchFolder({
        "tsconfig.json": `{ "extends": "./lib/base.json" } // with a comment`,
        "lib/base.json": base("./types.ts"),
        "main.ts": doubling["main.ts"].replace("./twice", "@/twice"),
        "lib/twice.tensor.ts": doubling["twice.tensor.ts"].replace("./types.js", "types"),
        "lib/types.ts": doubling["types.ts"],
        "lib/whole.ts": doubling["types.ts"].replace("float32", "int32"),
      });
      expect(await tensorc(["run", "main.ts"], { cwd })).toMatchObject({ status: 0, stdout: "[2,4]\n" });
      writeFileSync(join(cwd, "lib/base.json"), base("./whole.ts"));
      expect((await tensorc(["run", "main.ts"], { cwd })).stderr).toMatch(/int32.*float32/);
    },
  );

  it("keeps the program's own stack traces, and points them at the TypeScript", async () => {
    const { status, stderr } = await run({ "main.ts": `interface A {\n  a: 1;\n}\n\nthrow new RangeError("mine");` });
    expect(stderr).toMatch(/RangeError: mine\n +at .*main\.ts:5:7/);
    expect(status).toBe(1);
  });

  it.each([
    ["a syntax error", { "main.ts": `const é = 1;\nconst ü = ;` }, /^main\.ts:2:11 - error: .*\n\n2 const ü = ;\n +~/],
    [
      "a syntax error in a .tensor.ts file",
      { "main.ts": `import "./f.tensor.js";`, "f.tensor.ts": `export function f(x) {\n  return x +;\n}` },
      /^f\.tensor\.ts:2:13 - error: /,
    ],
    [
      "a wrong call outside .tensor.ts",
      { "main.ts": `import { add, zeros } from "tensorc";\ntype A = 1;\nconst x = add(zeros([2]), zeros([3]));` },
      /^main\.ts:3:11 - error: .*\n\n3 const x = add.*\n {12}~~~/,
    ],
    ["a missing import", { "main.ts": `import "./absent.js";` }, /Cannot find module .*absent\.js/],
  ])("shows %s with no stack", async (_, files, message) => {
    const { status, stderr } = await run(files, "--target", "js");
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^ +at /m);
    expect(status).toBe(1);
  });

  it.each([
    [["absent.ts"], /^error: there is no file absent\.ts\n$/],
    [["package.json"], /^error: package\.json is not a \.ts, \.mts, \.js, or \.mjs file\n$/],
    [["main.ts", "--threads", "0"], /--threads.*1 or more/],
    [["main.ts", "--target", "tpu"], /--target.*cpu, cuda, webgpu, js/],
  ])("refuses %j", async (args, message) => {
    const { status, stderr } = await tensorc(["run", ...args]);
    expect(stderr).toMatch(message);
    expect(status).toBe(1);
  });
});

describe("the loader", () => {
  it("works through node --import", async () => {
    const register = pathToFileURL(inRoot("dist/node/register.js")).href;
    const { stdout } = await execute(process.execPath, ["--import", register, "main.ts"], {
      cwd: scratchFolder(doubling),
    });
    expect(stdout).toBe("[2,4]\n");
  });

  it("loads no compiler on a warm run, until a file that a signature reads has changed", fullTierOnly, async () => {
    // Preloaded on every thread, it notes at each load whether the compilers are among them.
    const spy = `
      const Module = require("node:module");
      const { load } = Module.prototype;
      Module.prototype.load = function (path) {
        if (/ts-morph|esbuild/.test(path)) require("node:fs").writeFileSync("loaded", "a compiler");
        return load.call(this, path);
      };`;
    const cwd = scratchFolder({ ...doubling, "spy.cjs": spy });
    async function runAndSpy() {
      writeFileSync(join(cwd, "loaded"), "nothing");
      const env = { NODE_OPTIONS: "--require ./spy.cjs" };
      const { stdout, stderr } = await tensorc(["run", "main.ts", "--target", "js"], { cwd, env });
      return [stdout + stderr, readFileSync(join(cwd, "loaded"), "utf8")];
    }

    expect(await runAndSpy()).toEqual(["[2,4]\n", "a compiler"]);
    expect(await runAndSpy()).toEqual(["[2,4]\n", "nothing"]);
    writeFileSync(join(cwd, "types.ts"), doubling["types.ts"].replace("float32", "int32"));
    expect(await runAndSpy()).toEqual([expect.stringMatching(/int32/), "a compiler"]);
  });
});
