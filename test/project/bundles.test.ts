import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { describe, expect, it, onTestFinished } from "vitest";
import { inRoot } from "../../scripts/checkout.mjs";
import { findChromium } from "../../scripts/requirements.mjs";
import { execute, scratchFolder } from "../support/command.js";
import { EMULATION, cudaSettings } from "../support/cuda.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";
import { TENSORC, node, printed, project, sources } from "./trial.js";

const KMEANS = readFileSync(inRoot("examples/kmeans.tensor.ts"), "utf8");
const CLUSTER = `kmeans(tensor([[0], [2], [10], [14]], { split: 0 }), tensor([[0], [10]]), 9).centers`;
const SCALE = "src/größe.tensor.ts";

const MODELS = `import { type CsrMatrix, type Split, type Tensor, matmul, nn, valueAndGrad } from "tensorc";
export { kmeans } from "./kmeans.tensor.js";
export const apply = (a: CsrMatrix<"float32", ["m", "n"], Split<0>>, x: Tensor<"float32", ["n"]>) => matmul(a, x);
export const square = (a: CsrMatrix<"float32", ["n", "n"]>) => matmul(a, a);
export function step(w: Tensor<"float32", ["d"]>, x: Tensor<"float32", ["n", "d"], Split<0>>, y: Tensor<"float32", ["n"], Split<0>>, rate: number) {
  const [loss, slope] = valueAndGrad((v: Tensor) => nn.mse(matmul(x, v), y))(w);
  return { loss, next: w - rate * slope };
}`;

/** It also fails if anything but the runtime is loaded. */
const USE_MODELS = `import { register } from "node:module";
register("data:text/javascript," + encodeURIComponent(\`export const resolve = (name, context, next) => {
  if (/typescript|ts-morph|chevrotain|esbuild|^tensorc$|staging/.test(name)) throw new Error("it loads " + name);
  return next(name, context);
};\`));
const { sparse, tensor, world } = await import("tensorc/runtime");
const { apply, kmeans, square, step } = await import("./out/models.tensor.js");
const rows = [[1, 2], [0, 3]];
const { loss, next } = step(tensor([1, 1]), tensor(rows, { split: 0 }), tensor([1, 3], { split: 0 }), 0.25);
const results = [
  apply(sparse.csrMatrix(rows, { split: 0 }), tensor([1, 10])), ${CLUSTER}, loss, next,
];
const values = JSON.stringify([[...square(sparse.csrMatrix(rows)).localDataSync().data], ...results.map((x) => x.toArraySync())]);
if (world.rank === 0) console.log(values);`;

const build = (cwd, file, ...flags) => printed(cwd, TENSORC, "build", file, "--out", "out", ...flags);
const using = (code) => ["--input-type=module", "-e", `import { tensor } from "tensorc/runtime"; ${code}`];

describe("a bundle", () => {
  it(
    "holds sparse products, clustering and a training step, for any number of ranks",
    { ...requires("openmpi"), ...fullTierOnly },
    async () => {
      const cwd = project({ "kmeans.tensor.ts": KMEANS, "models.tensor.ts": MODELS, "main.js": USE_MODELS });
      await build(cwd, "models.tensor.ts", "--target", "js");
      // The residuals are 2 and 0, so the loss is 2 and its slope is [2, 4].
      const expected = "[[1,8,9],[21,30],[[1],[12]],2,[0.5,0]]\n";
      expect(await printed(cwd, "main.js")).toBe(expected);
      expect(await printed(cwd, TENSORC, "run", "main.js", "-n", "3")).toBe(expected);
    },
  );

  it("is the same from any folder, cached or not, and whatever was built before it", fullTierOnly, async () => {
    const [first, second] = [project(sources()), project(sources())];
    const flags = ["--out", "out", "--target", "cpu", "js", "webgpu", "cuda"];
    await printed(first, TENSORC, "build", SCALE, ...flags);
    writeFileSync(join(second, "other.tensor.ts"), readFileSync(inRoot("bench/workloads/standardize.tensor.ts")));
    const env = { TENSORC_CACHE_DIR: scratchFolder() };
    await execute(process.execPath, [TENSORC, "build", "other.tensor.ts", SCALE, ...flags], { cwd: second, env });
    for (const name of ["größe.tensor.js", "größe.tensor.js.map", "größe.tensor.d.ts"]) {
      expect(readFileSync(join(second, "out", name), "utf8")).toBe(readFileSync(join(first, "out", name), "utf8"));
    }
  });

  it(
    "picks the best of its targets that the machine has",
    { ...requires(...EMULATION, "llvm"), ...fullTierOnly },
    async () => {
      const cwd = project(sources());
      await build(cwd, SCALE, "--target", "cuda", "cpu", "js");
      const args = using(
        `import { scale } from "./out/größe.tensor.js"; const x = scale(tensor([4])); console.log(x.device, x.itemSync());`,
      );
      const on = async (env) => (await execute(process.execPath, args, { cwd, env })).stdout;
      expect(await on(cudaSettings())).toBe("cuda 8\n");
      expect(await on({ ...cudaSettings(), TENSORC_TARGET: "js" })).toBe("js 8\n");
      expect(await on({ TENSORC_CUDA_DRIVER: "none" })).toBe("cpu 8\n");
      expect(await on({ TENSORC_CUDA_DRIVER: "none", TENSORC_LLVM: "none" })).toBe("js 8\n");
    },
  );

  it("says so if it is differentiated, or is newer than the runtime", async () => {
    const cwd = project(sources());
    await build(cwd, SCALE, "--target", "js");
    const args = using(`import { grad, sum } from "tensorc"; import { scale } from "./out/größe.tensor.js";
      grad((x) => sum(scale(x)))(tensor([1]));`);
    expect((await node(cwd, ...args)).stderr).toContain("scale was built ahead of time, so it cannot be traced");
    const path = join(cwd, "out/größe.tensor.js");
    writeFileSync(path, readFileSync(path, "utf8").replaceAll(/bundled\(\d+,/g, "bundled(99,"));
    expect((await node(cwd, ...args)).stderr).toMatch(/built in bundle format 99, but this tensorc reads only up to 2/);
  });

  it("cannot be built for webgpu with float64", async () => {
    const cwd = project({ "a.tensor.ts": `export const f = (x: import("tensorc").Tensor<"float64", []>) => -x;` });
    const { status, stderr } = await node(cwd, TENSORC, "build", "a.tensor.ts", "--out", "out", "--target", "webgpu");
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: webgpu has no float64\n/)]);
  });

  it(
    "of k-means stands alone in under 50 KB, in an empty folder and in a page",
    { ...requires("chromium"), ...fullTierOnly },
    async () => {
      const cwd = project({ "kmeans.tensor.ts": KMEANS });
      await build(cwd, "kmeans.tensor.ts", "--standalone", "--target", "webgpu", "js");
      const code = readFileSync(join(cwd, "out/kmeans.tensor.js"));
      expect(gzipSync(code).length).toBeLessThan(50_000);

      const main = `import { kmeans, tensor } from "./kmeans.mjs"; const x = ${CLUSTER}; console.log(x.device, String(await x.data()));`;
      const empty = scratchFolder({ "main.mjs": main, "kmeans.mjs": String(code) });
      expect(await printed(empty, "main.mjs")).toBe("js 1,12\n");

      const args = ["--enable-unsafe-webgpu", "--use-webgpu-adapter=swiftshader"];
      const browser = await chromium.launch({ executablePath: findChromium(), args });
      onTestFinished(() => browser.close());
      const page = await browser.newPage();
      await page.route("**/*", (route) =>
        route.request().url().endsWith(".mjs")
          ? route.fulfill({ contentType: "text/javascript", body: code })
          : route.fulfill({ contentType: "text/html", body: `<script type="module">${main}</script>` }),
      );
      const logged = page.waitForEvent("console", {
        predicate: (message) => message.type() === "log",
        timeout: 120_000,
      });
      await page.goto("http://localhost/");
      expect((await logged).text()).toBe("webgpu 1,12");
    },
  );
});
