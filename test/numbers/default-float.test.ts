import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as t from "tensorc";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { load } from "../language/load.js";
import { scratchFolder, tensorc } from "../support/command.js";

const doubles = () => t.tensor([1, -2, 3], { dtype: "float64" });
const compiled = (body) =>
  load(`export function f(x: Tensor<"float64", ["n"]>, dt: number) {\nconst n = x.shape[0];\n${body}\n}`).f;

let warnings: string[];
beforeEach(() => {
  warnings = [];
  vi.stubEnv("TENSORC_TARGET", "js");
  vi.spyOn(console, "warn").mockImplementation((text) => warnings.push(text));
});
afterEach(() => {
  t.setDefaultFloat("float32");
  vi.restoreAllMocks();
});

// JavaScript's own numbers are the oracle.
const lossy = [
  ["return x + arange(n) * dt;", (x, i) => x + i * 0.1],
  ["return x + dt * (x >= 0);", (x) => x + 0.1 * +(x >= 0)],
  ["return x * sqrt(2);", (x) => x * Math.SQRT2],
  ["return x + linspace(0, 0.2, n);", (x, i) => x + i * 0.1],
  ["return x * tensor([0.1, 0.1, 0.1]);", (x) => x * 0.1],
  ['const t = arange(n + 1) / 3; return x - t["1:"];', (x, i) => x - (i + 1) / 3],
  ["const t = arange(n) / 3; return ein`[i] = ${x}[i] * ${t}[i]`;", (x, i) => x * (i / 3)],
  ["return x + mean(arange(n) ** 2);", (x) => x + 5 / 3],
  ["const y = zeros([n]); for (let i = 0; i < n; i++) y[i] = x[i] / 3; return y;", (x) => x / 3],
  ['const y = zeros([n]); y[":"] = x / 3; return y;', (x) => x / 3],
] as const;

describe("float64 beside a tensor that is float32 by default", () => {
  it.for(lossy)("is warned of, at its line and with the remedy: %s", ([body]) => {
    compiled(body)(doubles(), 0.1);
    expect(warnings).toEqual([expect.stringMatching(/test.tensor.ts:3:[^]*float32 by default[^]*setDefaultFloat/)]);
  });

  it.for(lossy)("is right under setDefaultFloat: %s", async ([body, expected]) => {
    const f = compiled(`\n${body}`);
    f(doubles(), 0.1);
    t.setDefaultFloat("float64");
    warnings = [];
    const found = await f(doubles(), 0.1).toArray();
    [1, -2, 3].map(expected).forEach((value, at) => expect(found[at]).toBeCloseTo(value, 14));
    expect(warnings).toEqual([]);
  });

  it.for([
    "return x + zeros([n]) + ones([n]);",
    "return x * where(x > 0, 1, -1) + 0.5 * (x > 0);",
    "return x + arange(n) + dt * x + tensor([1, 2, 0.25]);",
    'return x + arange(n, { dtype: "float32" }) * dt;',
    'return x + astype(x, "float32") * sqrt(2);',
  ])("is no cause for a warning where nothing was rounded, or float32 was asked for: %s", (body) => {
    compiled(body)(doubles(), 0.1);
    expect(warnings).toEqual([]);
  });

  it("is warned of from one call of the library to the next", () => {
    t.add(doubles(), t.mul(t.arange(3, { dtype: "float32" }), 0.1));
    t.add(doubles(), t.zeros([3]));
    expect(warnings).toEqual([]);
    t.add(doubles(), t.neg(t.mul(t.arange(3), 0.1)));
    t.zeros([3]).set(doubles());
    expect(warnings).toEqual([expect.stringMatching(/in add at .*:\d+/), expect.stringContaining("setDefaultFloat")]);
  });
});

describe("setDefaultFloat", () => {
  it("gives its dtype wherever nothing else does", async () => {
    t.setDefaultFloat("float64");
    const file = join(scratchFolder(), "table.csv");
    writeFileSync(file, "0.1,2\n3,4\n");
    const whole = t.arange(4);
    const made = [
      ...[t.tensor([0.1]), t.zeros([1]), t.full([1], 0.5), t.eye(2), t.arange(0, 1, 0.5), t.add(1, 2)],
      ...[t.div(whole, 2), t.mean(whole), t.std(whole), t.median(whole), t.sqrt(whole), t.grad(t.square)(2)],
      ...[t.random.rand(2), t.random.normal(0, 1), t.gallery.parter(2), await t.io.load(file)],
      t.sparse.csrMatrix([[0, 0.1]]),
    ];
    expect(made.map(({ dtype }) => dtype)).toEqual(made.map(() => "float64"));
    expect([t.gallery.hermitian(2).dtype, t.mul(t.tensor(Float32Array.of(1)), 0.1).dtype]).toEqual([
      "complex128",
      "float32",
    ]);
  });

  it("takes only a float", () => expect(() => t.setDefaultFloat("int32" as never)).toThrow(/not "int32"/));

  it("is refused by a bundle's functions that were built for the other default", async () => {
    const cwd = scratchFolder({
      "f.tensor.ts": `import { type Tensor, arange } from "tensorc";
        export function twice(x: Tensor<"float32", ["n"]>) { return 2 * x; }
        export function steps(x: Tensor<"float32", ["n"]>) { return arange(x.shape[0]) / 3; }`,
      "main.mjs": `import { setDefaultFloat, tensor } from "tensorc/runtime";
        import { steps, twice } from "./built/f.tensor.js";
        setDefaultFloat("float64");
        console.log(await twice(tensor(Float32Array.of(1))).item());
        steps(tensor(Float32Array.of(1)));`,
      "package.json": '{ "type": "module" }',
    });
    await tensorc(["build", "f.tensor.ts", "--out", "built", "--target", "js"], { cwd });
    expect(await tensorc(["run", "main.mjs"], { cwd, env: { NO_COLOR: "1", FORCE_COLOR: undefined } })).toMatchObject({
      stdout: "2\n",
      stderr: expect.stringContaining("steps was built ahead of time with float32 as the default float"),
    });
  });
});
