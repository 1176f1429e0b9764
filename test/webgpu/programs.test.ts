import * as t from "tensorc";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { deviceNamed } from "../../src/runtime/targets/registry.js";
import { outlines, randomProgram, seeds } from "../programs/generate.js";
import { requires } from "../support/requires.js";

const dtypes = ["float32", "float32", "int32", "int64", "int16"];

describe("on webgpu", requires("webgpu"), () => {
  it.for(seeds(30))("random program %i gives what its steps give on js", async (seed) => {
    const sizes = seed % 3 === 0 ? [3, 67, 300, 20_011] : undefined;
    const { title, inputs, run, expected } = randomProgram(seed, { dtypes, sizes, elements: 70_000 });
    t.setDefaultDevice("webgpu");
    // Every other program gets the teams that a real GPU would.
    const device = deviceNamed("webgpu");
    await device.opened;
    device.threads = seed % 2 ? 2 ** 16 : 2 ** 9;
    expect(await outlines(t.jit(run)(...inputs())), title).toEqual(expected);
  });

  /** Runs `call` on a device that so many threads keep busy, and gives its result and the WGSL that it needed. */
  async function watch(threads, call) {
    const device = deviceNamed("webgpu");
    const gpu = (await device.opened).device;
    const spies = [vi.spyOn(gpu, "createShaderModule"), vi.spyOn(gpu, "createComputePipeline")];
    onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
    device.threads = threads;
    const result = await call().data();
    const [modules, pipelines] = spies.map((spy) => spy.mock.calls.map(([descriptor]) => descriptor));
    return {
      result,
      code: modules.map(({ code }) => code).join(),
      entries: pipelines.map(({ compute }) => compute.entryPoint).join(),
    };
  }

  it.for([
    ["a GPU", 2 ** 16, /_tiles$/],
    ["a software adapter", 2 ** 9, /_blocks$/],
  ])("a product with ragged edges is right in the stage for %s", async ([, threads, stage]) => {
    const [m, k, n] = [67, 19, 21];
    const [a, b] = [2 * m * k, k * n].map((length) => Float32Array.from({ length }, (_, at) => ((at * at) % 11) - 5));
    const expected = Float32Array.from({ length: 2 * m * n }, (_, at) => {
      let sum = 0;
      for (let i = 0; i < k; i++) sum += a[Math.floor(at / n) * k + i] * b[i * n + (at % n)];
      return sum;
    });
    const [x, w] = [
      t.tensor(a, { shape: [2, m, k], device: "webgpu" }),
      t.tensor(b, { shape: [k, n], device: "webgpu" }),
    ];
    const { result, entries } = await watch(threads, () => t.jit((p, q) => t.matmul(p, q))(x, w));
    expect(entries).toMatch(stage);
    expect(result.join()).toBe(expected.join());
  });

  it("a guarded read stays in bounds, since WGSL may end a thread that leaves them", async () => {
    const x = t.tensor([1, 2], { device: "webgpu" });
    const { result, code } = await watch(2 ** 9, () => t.jit((y) => t.pad(y, [[2, 1]]))(x));
    expect([...result]).toEqual([0, 0, 1, 2, 0]);
    expect(code).toMatch(/select\(0f, \w+\[select\(0, /);
    expect(code).not.toMatch(/select\(0f, \w+\[(?!select)/);
  });

  it.for(["int64", "uint64"])("%s arithmetic is that of bigints", async (dtype) => {
    const wrap = (x) => (dtype === "int64" ? BigInt.asIntN(64, x) : BigInt.asUintN(64, x));
    const edges = [
      1n,
      3n,
      -1n,
      -7n,
      2n ** 31n,
      2n ** 32n - 1n,
      2n ** 32n,
      2n ** 63n - 1n,
      0x123456789abcdef1n,
      -(2n ** 40n) - 5n,
    ].map(wrap);
    const pairs = edges.flatMap((a) => edges.map((b) => [a, b]));
    const [a, b] = [0, 1].map((side) =>
      t.tensor(
        pairs.map((pair) => pair[side]),
        { dtype, device: "webgpu" },
      ),
    );
    const found = t.jit((x, y) => {
      const count = t.bitwiseAnd(y, 63);
      return [
        t.add(x, y),
        t.sub(x, y),
        t.mul(x, y),
        t.fmod(x, y),
        t.leftShift(x, count),
        t.rightShift(x, count),
        t.minimum(x, y),
      ];
    })(a, b);
    const expected = pairs.map(([x, y]) =>
      [x + y, x - y, x * y, x % y, x << (y & 63n), x >> (y & 63n), x < y ? x : y].map(wrap),
    );
    for (const [at, result] of found.entries()) expect(await result.toArray()).toEqual(expected.map((row) => row[at]));
    expect(await t.astype(a, "float32").toArray()).toEqual(pairs.map(([x]) => Math.fround(Number(x))));
  });
});
