// Loops that run as kernels. Each program is plain JavaScript too, on nested arrays, which gives the expected values.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { cli } from "../../scripts/checkout.mjs";
import * as t from "../../src/index.js";
import { load, loadPlain } from "../language/load.js";
import { seeded } from "../programs/generate.js";
import { scratchFolder } from "../support/command.js";
import { EMULATION, useCuda } from "../support/cuda.js";
import { requires } from "../support/requires.js";
import { sample } from "../support/tiers.js";

useCuda();

const each = (index, from, to) => `for (let ${index} = ${from}; ${index} < ${to}; ${index}++)`;
const sourceOf = (body) =>
  `export function f(a: Tensor, v: Tensor) {\nconst n = v.shape ? v.shape[0] : v.length;\n${body}\n}`;

const programs = {
  "Gauss–Seidel": `${each("i", 1, "n - 1")} ${each("j", 1, "n - 1")} a[i][j] = (a[i - 1][j] + a[i][j - 1] + a[i][j + 1]) % 7;`,
  "Floyd–Warshall": `${each("k", 0, "n")} ${each("i", 0, "n")} ${each("j", 0, "n")}
    if (a[i][k] + a[k][j] < a[i][j]) a[i][j] = a[i][k] + a[k][j];`,
  "a triangle of dot products": `${each("i", 0, "n")} ${each("j", 0, "i")} { ${each("k", 0, "j")} a[i][j] += a[i][k] * v[k]; a[i][j] %= 5; }`,
  "a transpose in place": `${each("i", 0, "n")} ${each("j", 0, "i")} { const x = a[i][j]; a[i][j] = a[j][i]; a[j][i] = x; }`,
  "recurrences down columns": `${each("j", 0, "n")} { let last = v[j]; ${each("i", 0, "n")} { last = (last * 3 + a[i][j]) % 11; a[i][j] = last; } v[j] = last; }`,
  "a histogram of each row": `${each("i", 0, "n")} ${each("j", 0, "n")} a[i][Math.floor(v[j])] += 1;`,
  "an insertion sort": `${each("i", 1, "n")} { const x = v[i]; let j = i; while (j > 0 && v[j - 1] > x) { v[j] = v[j - 1]; j--; } v[j] = x; }`,
  "a while loop for each element": `${each("i", 0, "n")} ${each("j", 0, "n")} {
    let [x, count] = [a[i][j] + 1, 0]; while (x < 100) { x = x * 2 + v[j]; count++; } a[i][j] = count; }`,
  "a search that breaks off": `${each("i", 0, "n")} for (let j = n - 1; j >= 0; j -= 2) { if (a[i][j] > 6) break; v[i] += j; }`,
};

function inputs(n) {
  const random = seeded(n);
  const row = () => Array.from({ length: n }, () => random.below(9));
  return [Array.from({ length: n }, row), row()];
}

const launches = () => t.world.stats().kernelsLaunched;

for (const [device, count, ...needs] of [
  ["js", 9],
  ["cpu", 5, "llvm"],
  ["webgpu", 2, "webgpu"],
  ["cuda", 2, ...EMULATION],
]) {
  describe(`on ${device}`, requires(...needs), () => {
    const make = (data) => t.tensor(data, { device, dtype: "float32" });

    it.for(sample(Object.keys(programs), count))("%s takes few launches, and agrees with JavaScript", async (name) => {
      const source = sourceOf(programs[name]);
      const { f } = load(source);
      for (const n of [9, 21]) {
        const expected = inputs(n);
        const tensors = expected.map(make);
        loadPlain(source).f(...expected);
        const before = launches();
        f(...tensors);
        expect(await Promise.all(tensors.map((x) => x.toArray()))).toEqual(expected);
        expect(launches() - before).toBeLessThan(8);
      }
    });

    it("an index from data that is out of range is reported for the first turn, at its place", async () => {
      vi.stubEnv("TENSORC_SINK", "always");
      const { f } = load(`export function f(y: Tensor, x: Tensor, ids: Tensor) {
        for (let i = 0; i < ids.shape[0]; i++) y[i] = x[ids[i]]; }`);
      const ids = Int32Array.from({ length: 300_000 }, (_, at) => ({ 140_000: -4, 150_001: 3 })[at] ?? (at % 6) - 3);
      const y = t.zeros([ids.length], { device });
      await expect(async () => (f(y, make([1, 2, 3]), t.tensor(ids, { device })), y.data())).rejects.toThrow(
        /test.tensor.ts:2:55 - error: index -4 is out of range for axis 0, of size 3/,
      );
    });

    it("a counter may be compared with a limit beyond 32 bits", async () => {
      const { f } = load(`export function f(x: Tensor) {
      for (let i = 1; i < x.shape[0]; i++) x[i] = x[i - 1] + (i < 2 ** 32 + 1 ? 1 : 10) + Math.min(i, 2 ** 33) * 100; }`);
      const x = t.zeros([4], { device });
      f(x);
      expect(Array.from(await x.data())).toEqual([0, 101, 302, 603]);
    });
  });
}

describe.for([["js"], ["cpu", "llvm"]])("on %s", ([device, ...needs]) => {
  const needed = requires(...needs);

  it("a counter that runs past the end is reported at its first bad value", needed, () => {
    const { f } = load("export function f(x: Tensor, last: Int) { for (let i = 1; i <= last; i += 3) x[i] = i; }");
    expect(() => f(t.zeros([6], { device }), 100)).toThrow(/index 7 is out of range for axis 0, of size 6/);
  });

  it("a user's error carries the numbers of its turn", needed, () => {
    const { f } = load(`export function f(x: Tensor) {
      let time = 0.5;
      for (let i = 1; i < x.shape[0]; i++) { time *= 1.5; x[i] += x[i - 1]; if (x[i] > 5) throw new Error(\`step \${i} at \${time}\`); } }`);
    expect(() => f(t.tensor([1, 2, 3, 4], { device }))).toThrow(/step 2 at 1.125/);
  });

  it("whole numbers round as JavaScript's do, and never wrap", needed, () => {
    const source = `export function f(out: Tensor, n: Int) {
      let [factorial, state, a, b] = [1, 1, 0, 1];
      for (let i = 0; i < n; i++) {
        if (i > 0) factorial *= i;
        state = (state * 1103515245 + 12345) % 2147483648;
        [a, b] = [b, a + b];
        out[i][0] = factorial; out[i][1] = state; out[i][2] = b; out[i][3] = (i * 1103515245123451) % 1000;
      }
      return factorial;
    }`;
    const [found, expected] = [t.zeros([100, 4], { device, dtype: "float64" }), Array.from({ length: 100 }, () => [])];
    expect(load(source).f(found, 100)).toBe(loadPlain(source).f(expected, 100));
    expect(Array.from(found.dataSync())).toEqual(expected.flat());
  });

  it("a limit may be a fraction, or NaN", needed, () => {
    const { f } = load("export function f(x: Tensor, limit: number) { for (let i = 0; i < limit; i++) x[i] += 1; }");
    const x = t.zeros([4], { device });
    for (const limit of [2.5, 2, NaN, -1]) f(x, limit);
    expect(Array.from(x.dataSync())).toEqual([2, 2, 1, 0]);
  });

  it("a steady loop of large turns takes no new memory", needed, () => {
    const { f } = load(`export function f(u: Tensor, steps: Int) {
      for (let step = 0; step < steps; step++) { u["1:-1"] = (u[":-2"] + u["2:"]) / 2; if (step % 2) u[0] += sum(u) * 0; } }`);
    const u = t.ones([200_000], { device });
    const allocate = vi.spyOn(u.placement.device, "allocate");
    onTestFinished(() => allocate.mockRestore());
    const blocksIn = (steps) => {
      allocate.mockClear();
      f(u, steps);
      return new Set(allocate.mock.results.map(({ value }) => value)).size;
    };
    const { storage } = u;
    const few = blocksIn(4);
    expect([blocksIn(40) <= few, allocate.mock.calls.length >= 40, u.storage === storage]).toEqual([true, true, true]);
  });
});

it("on webgpu, an index that does not fit in 32 bits cannot wrap into range", requires("webgpu"), async () => {
  const { f } = load("export function f(x: Tensor, ids: Tensor) { for (let i = 0; i < 2; i++) x[ids[i]] += 1; }");
  const [x, ids] = [
    [0, 0],
    [1n, 2n ** 32n],
  ].map((data) => t.tensor(data, { device: "webgpu" }));
  await expect(async () => (f(x, ids), x.data())).rejects.toThrow(/must be below 2³¹, but this loop has 4294967296/);
});

it("Ctrl-C ends an endless loop in a kernel", requires("llvm"), async () => {
  const cwd = scratchFolder({
    "spin.tensor.ts": "export function spin(x) { while (x[0] > 0) x[1] += 1; }",
    "main.ts": `import { writeSync } from "node:fs";
      import { tensor } from "tensorc";
      import { spin } from "./spin.tensor.js";
      spin(tensor([0, 0]));
      writeSync(1, "compiled");
      spin(tensor([1, 0]));`,
  });
  const child = spawn(process.execPath, [cli, "run", "main.ts"], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  await once(child.stdout, "data");
  setTimeout(() => child.kill("SIGINT"), 200);
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
});
