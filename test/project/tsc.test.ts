import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { fullTierOnly } from "../support/tiers.js";
import {
  ASSIGNING,
  MISMATCH,
  TENSORC,
  TSPC,
  UNREAD_ROW,
  node,
  printed,
  project,
  sources,
  started,
  tsconfig,
} from "./trial.js";

const withTspc = (files, options?) =>
  project({ "tsconfig.json": tsconfig(options), ...files }, ["typescript", "ts-patch"]);
const change = (cwd, name, text) => writeFileSync(join(cwd, name), text);
const read = (cwd, name) => readFileSync(join(cwd, name), "utf8");

describe("tspc with the plugin", () => {
  it("emits bundles with declarations, and source maps that stack traces follow", async () => {
    const cwd = withTspc({ ...sources(), "src/clear.tensor.ts": ASSIGNING }, { declaration: true, sourceMap: true });
    expect(await node(cwd, TSPC)).toEqual({ status: 0, stdout: "", stderr: expect.stringMatching(UNREAD_ROW) });
    expect(read(cwd, "dist/clear.tensor.d.ts")).toMatch(/clear\(.*\): import\("tensorc"\)\.DenseTensor<"float32", 1>/);
    expect(await printed(cwd, "dist/main.js")).toBe("2,4,6\n");
    expect(read(cwd, "dist/größe.tensor.js").match(/^import .*/gm)).toEqual([
      expect.stringContaining("tensorc/runtime"),
    ]);
    expect(read(cwd, "dist/größe.tensor.d.ts")).toMatch(/scale\(x: Tensor<"float32", \["n"\]>\): .*Tensor/);
    expect(read(cwd, "dist/factor.tensor.js")).toMatch(/^\/\/ Compiled when it is called, because times .* x needs/);

    const use = (code) =>
      node(cwd, "--enable-source-maps", "--input-type=module", "-e", `import { tensor } from "tensorc";${code}`);
    const helper = await use(
      `import { times } from "./dist/factor.tensor.js"; console.log(times(tensor(4)).itemSync());`,
    );
    expect(helper.stdout).toBe("8\n");
    const { stderr } = await use(
      `import { pick } from "./dist/größe.tensor.js"; pick(tensor([1]), tensor(Int32Array.of(5)));`,
    );
    expect(stderr).toContain("src/größe.tensor.ts:7:11 - error: index 5 is out of range");
    expect(decodeURI(stderr)).toMatch(/^ +at .*src\/größe\.tensor\.ts:7:11\)?$/m);
  });

  it("reports our errors and TypeScript's in their places, from --incremental's store too", fullTierOnly, async () => {
    const wrong = `import type { Tensor } from "tensorc";
export const f = (x: Tensor) => { const y: string = x * x + 1; return x - y; };`;
    const caller = `import { tensor } from "tensorc/runtime";
import { scale } from "./größe.tensor.js";
scale(tensor([1], { dtype: "int32" }));
scale(tensor([[1]]));
export const wide: Promise<Float64Array> = tensor([1]).data();
export const fitting: Promise<Float32Array> = tensor([1]).data();`;
    const files = {
      ...sources(),
      "src/layer.tensor.ts": MISMATCH,
      "src/wrong.tensor.ts": wrong,
      "src/caller.ts": caller,
    };
    const cwd = withTspc(files, { incremental: true });
    const first = await node(cwd, TSPC, "--noEmit");
    expect(first.stdout.match(/^\S.*?: error TS\d+/gm)).toEqual([
      "src/caller.ts(3,7): error TS2345",
      "src/caller.ts(4,7): error TS2345",
      "src/caller.ts(5,14): error TS2322",
      "src/layer.tensor.ts(3,18): error TS990001",
      "src/wrong.tensor.ts(2,41): error TS2322",
      "src/wrong.tensor.ts(2,71): error TS2769",
    ]);
    expect(first.stdout).toContain("Operator '-' cannot be applied to types 'Tensor' and 'string'");
    expect(first.stdout).toContain("matmul needs equal inner sizes");
    expect(first.status).not.toBe(0);
    expect(existsSync(join(cwd, "dist/main.js"))).toBe(false);
    expect((await node(cwd, TSPC, "--noEmit")).stdout).toBe(first.stdout);
  });

  it(
    "rebuilds a bundle in --watch when what it imports changes, and keeps it through errors",
    fullTierOnly,
    async () => {
      const cwd = withTspc(sources());
      const { until } = started(cwd, TSPC, "--watch", "--preserveWatchOutput");
      const rebuilt = () => until(/Found \d+ errors?\. Watching/);
      expect(await rebuilt()).toContain("Found 0 errors");
      change(cwd, "src/factor.tensor.ts", sources(3)["src/factor.tensor.ts"]);
      expect(await rebuilt()).toContain("Found 0 errors");
      expect(await printed(cwd, "dist/main.js")).toBe("3,6,9\n");

      for (const [text, error] of [
        ["export function scale(", /größe\.tensor\.ts\(1,\d+\): error TS1005/],
        [MISMATCH.replace("layer", "scale"), /größe\.tensor\.ts\(3,18\): error TS990001/],
      ]) {
        change(cwd, "src/größe.tensor.ts", text);
        const report = await rebuilt();
        expect(report).toMatch(error);
        expect(report).not.toMatch(/^ +at /m);
        expect(await printed(cwd, "dist/main.js")).toBe("3,6,9\n");
      }
    },
  );

  it("builds project references as CommonJS, and again when a helper changes", fullTierOnly, async () => {
    const { "src/main.ts": main, ...library } = sources();
    const cwd = withTspc({
      "package.json": "{}",
      "tsconfig.json": tsconfig({ module: "Node20" }, { references: [{ path: "lib" }] }),
      "src/main.ts": main.replace("./größe", "../lib/dist/größe"),
      "lib/tsconfig.json": tsconfig({ composite: true, module: "Node20" }),
      ...Object.fromEntries(Object.entries(library).map(([name, text]) => [`lib/${name}`, text])),
    });
    await printed(cwd, TSPC, "--build");
    expect(await printed(cwd, "dist/main.js")).toBe("2,4,6\n");
    change(cwd, "lib/src/factor.tensor.ts", sources(5)["src/factor.tensor.ts"]);
    await printed(cwd, TSPC, "--build");
    expect(await printed(cwd, "dist/main.js")).toBe("5,10,15\n");
  });

  it("refuses a target that does not exist", fullTierOnly, async () => {
    const plugins = [{ transform: "tensorc/plugin", transformProgram: true, targets: ["gpu"] }];
    const { status, stdout } = await node(withTspc(sources(), { plugins }), TSPC);
    expect(stdout).toMatch(/^error TS990002: tensorc's "targets" must list some of cpu, .*, but it is \["gpu"\]\n$/);
    expect(status).not.toBe(0);
  });

  it(
    "traces through an import that tsconfig.json's paths resolve, now or when it is called",
    fullTierOnly,
    async () => {
      const importing = (type) => `import type { Tensor } from "tensorc";
      import { twice } from "@/twice.tensor.js";
      export const next = (x: ${type}) => twice(x) + 1;`;
      const files = {
        "src/twice.tensor.ts": `import type { Tensor } from "tensorc";
        export const twice = (x: Tensor<"float32", []>) => x * 2;`,
        "src/built.tensor.ts": importing(`Tensor<"float32", []>`),
        "src/open.tensor.ts": importing("Tensor"),
        "main.js": `import { tensor } from "tensorc";
        for (const name of ["built", "open"]) console.log((await import(\`./dist/\${name}.tensor.js\`)).next(tensor(4)).itemSync());`,
      };
      const cwd = withTspc(files, { paths: { "@/*": ["./src/*"] } });
      await printed(cwd, TSPC);
      expect(await printed(cwd, "main.js")).toBe("9\n9\n");
    },
  );
});

describe("a stock tsc", () => {
  it(
    "of version 5 or 7 builds against what tensorc build wrote, and holds calls to its types",
    fullTierOnly,
    async () => {
      const { "src/main.ts": main, ...kernels } = sources();
      const cwd = project(
        {
          "tsconfig.json": tsconfig({ plugins: undefined }),
          "src/main.ts": `${main.replace("./größe", "../built/größe")}
          // @ts-expect-error The rank is wrong.
          export const wrong = () => scale(tensor([[1]]));
          export const data = (): Promise<Float32Array> => scale(tensor([1])).data();`,
          ...Object.fromEntries(Object.entries(kernels).map(([name, text]) => [name.replace("src", "kernels"), text])),
        },
        ["typescript", "typescript7"],
      );
      await printed(cwd, TENSORC, "build", "kernels/größe.tensor.ts", "--out", "built");
      for (const compiler of ["typescript", "typescript7"]) {
        await printed(cwd, `node_modules/${compiler}/bin/tsc`, "--outDir", compiler);
        expect(await printed(cwd, `${compiler}/main.js`)).toBe("2,4,6\n");
      }
    },
  );
});
