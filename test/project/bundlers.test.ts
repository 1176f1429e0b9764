import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { fullTierOnly, sample } from "../support/tiers.js";
import { ASSIGNING, MISMATCH, UNREAD_ROW, node, printed, project, sources, started } from "./trial.js";

const MAIN = `import { tensor } from "tensorc/runtime";
import { scale } from "./größe.tensor.js";
scale(tensor([1, 2, 3])).toArray().then((values) => console.log(values.join()));`;

/** Each builds out/main.js, says so, and does it again after every change. */
const WATCHERS = {
  esbuild: `const { context } = await import("esbuild");
    const done = { name: "done", setup: (build) => build.onEnd(({ errors }) => report(errors[0]?.text)) };
    const options = { entryPoints: ["src/main.js"], outdir: "out", bundle: true, format: "esm", logLevel: "silent" };
    await (await context({ ...options, plugins: [tensorc.esbuild({ targets: ["js"] }), done] })).watch();`,
  rollup: `const { watch } = await import("rollup");
    watch({ input: "src/main.js", output: { dir: "out" }, external: ["tensorc/runtime"], plugins: [tensorc.rollup()] })
      .on("event", ({ code, error }) => (code === "BUNDLE_END" || code === "ERROR") && report(error?.message));`,
  vite: `const { build } = await import("vite");
    const lib = { entry: "src/main.js", formats: ["es"], fileName: "main" };
    (await build({ plugins: [tensorc.vite()], logLevel: "silent", build: { outDir: "out", lib, watch: {} } }))
      .on("event", ({ code, error }) => (code === "BUNDLE_END" || code === "ERROR") && report(error?.message));`,
  webpack: `const { default: webpack } = await import("webpack");
    const output = { path: process.cwd() + "/out", filename: "main.js" };
    webpack({ mode: "none", entry: "./src/main.js", output, plugins: [tensorc.webpack({ targets: ["js"] })] })
      .watch({}, (error, stats) => report((error ?? stats.compilation.errors[0])?.message));`,
};

/** Saves a file again and again until `done` settles, since a watcher misses a change that comes before it is armed. */
function saving(path, text, done) {
  writeFileSync(path, text);
  const timer = setInterval(() => writeFileSync(path, text), 5000);
  return done.finally(() => clearInterval(timer));
}

describe("the plugin for bundlers", () => {
  it.for(sample(Object.keys(WATCHERS), 1))(
    "under %s builds, follows a helper's changes, and reports faults",
    async (bundler) => {
      const script = `import tensorc from "tensorc/unplugin";
      const report = (error) => console.log(error ?? "built", "<end>");
      ${WATCHERS[bundler]}`;
      const cwd = project(
        { ...sources(), "src/main.js": MAIN, "watch.js": script },
        bundler === "esbuild" ? [] : [bundler],
      );
      const { until } = started(cwd, "watch.js");
      expect(await until(/<end>\n/)).toBe("built <end>\n");
      expect(await printed(cwd, "out/main.js")).toBe("2,4,6\n");
      expect(readFileSync(join(cwd, "out/main.js"), "utf8")).not.toMatch(/chevrotain|tensorc\/staging/i);

      const rebuilt = vi.waitFor(async () => expect((await node(cwd, "out/main.js")).stdout).toBe("3,6,9\n"), {
        timeout: 120_000,
        interval: 500,
      });
      await saving(join(cwd, "src/factor.tensor.ts"), sources(3)["src/factor.tensor.ts"], rebuilt);

      const reported = until(/src\/größe\.tensor\.ts:3:18 - error: matmul needs equal inner sizes/);
      await saving(join(cwd, "src/größe.tensor.ts"), MISMATCH, reported);
    },
  );

  it("hands on a warning, and builds a function that assigns to its argument", async () => {
    const cwd = project({
      "clear.tensor.ts": ASSIGNING,
      "main.js": `import { tensor } from "tensorc/runtime";
        import { clear } from "./clear.tensor.js";
        const x = tensor([[1, 2], [3, 4]]);
        clear(x);
        console.log(x.dataSync().join());`,
      "build.js": `import { build } from "esbuild";
        import tensorc from "tensorc/unplugin";
        const options = { entryPoints: ["main.js"], outdir: "out", bundle: true, format: "esm", logLevel: "silent" };
        const { warnings } = await build({ ...options, plugins: [tensorc.esbuild({ targets: ["js"] })] });
        console.log(warnings.map(({ text }) => text).join());`,
    });
    expect(await printed(cwd, "build.js")).toMatch(UNREAD_ROW);
    expect(await printed(cwd, "out/main.js")).toBe("1,2,0,0\n");
  });

  it("reloads a changed helper under Vite's server", fullTierOnly, async () => {
    const script = `import { createServer } from "vite";
      import tensorc from "tensorc/unplugin";
      const server = await createServer({ plugins: [tensorc.vite()], server: { middlewareMode: true, ws: false } });
      server.watcher.on("change", () => setTimeout(() => server.ssrLoadModule("/src/main.js"), 100));
      await server.ssrLoadModule("/src/main.js");`;
    const cwd = project({ ...sources(), "src/main.js": MAIN, "serve.js": script }, ["vite"]);
    const { until } = started(cwd, "serve.js");
    expect(await until(/^\d+,.*\n/m)).toMatch(/2,4,6\n$/);
    const reloaded = saving(join(cwd, "src/factor.tensor.ts"), sources(3)["src/factor.tensor.ts"], until(/^\d+,.*\n/m));
    expect(await reloaded).toMatch(/3,6,9\n$/);
  });

  it("lets Vitest import .tensor.ts files, open signatures and gradients included", fullTierOnly, async () => {
    const files = {
      ...sources(),
      "vitest.config.js": `import tensorc from "tensorc/unplugin"; export default { plugins: [tensorc.vite()] };`,
      "scale.test.ts": `import { grad, sum, tensor } from "tensorc";
        import { expect, it, vi } from "vitest";
        import { scale } from "./src/größe.tensor.js";
        import { times } from "./src/factor.tensor";
        it("scales", async () => {
          expect(await times(tensor([[1]])).toArray()).toEqual([[2]]);
          expect(await grad((x) => sum(scale(x)))(tensor([1, 5])).toArray()).toEqual([2, 2]);
        });`,
    };
    const cwd = project(files, ["vitest", "vite"]);
    expect(await printed(cwd, "node_modules/vitest/vitest.mjs", "run")).toMatch(/Tests .*1 passed/);
  });
});
