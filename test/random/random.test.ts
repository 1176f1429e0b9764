import { readFileSync } from "node:fs";
import * as t from "tensorc";
import { beforeEach, describe, expect, it } from "vitest";
import { libraryFunction } from "../../src/compiler/compiled.js";
import { compute, constant, op } from "../../src/compiler/trace/index.js";
import * as keyed from "../../src/stdlib/random/keyed.js";
import { threefry } from "../../src/stdlib/random/threefry.js";
import { EMULATION, useCuda } from "../support/cuda.js";
import { onRanks } from "../support/ranks.js";
import { lacks, requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";
import { drawAll } from "./draws.js";
import { manyOrders, noisyWalk } from "./draws.tensor.js";
import { judge } from "./judge.js";

const { random } = t;
useCuda();
beforeEach(() => t.setDefaultDevice("js"));

describe("the generator", () => {
  it.for([
    [0, 0, 0, 0, 0x6b200159, 0x99ba4efe],
    [0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff, 0x1cb996fc, 0xbb002be7],
    [0x13198a2e, 0x03707344, 0x243f6a88, 0x85a308d3, 0xc4923a9c, 0x483df7a0],
  ])("gives Threefry's known answer for the key %i, %i", async (words) => {
    const [k0, k1, c0, c1] = words.map((word) => constant(word, "uint32"));
    const block = libraryFunction({ name: "block", operands: [] }, () =>
      compute([constant(2, "index")], ([i]) => op.select(op.equal(i, 0), ...threefry([k0, k1], [c0, c1]))),
    );
    expect(await block().toArray()).toEqual(words.slice(4));
  });

  it("gives JAX's bits for a seed and a counter", async () => {
    for (const { seed, counter, bits } of JSON.parse(readFileSync(new URL("jax-bits.json", import.meta.url), "utf8"))) {
      random.setState(["Threefry", BigInt(seed), counter]);
      const found = await random.randint(0, 2n ** 64n, { size: [2, 3], dtype: "uint64" }).data();
      expect([...found].map(String)).toEqual(bits);
    }
  });

  it("replays from a saved state, and only then", async () => {
    random.seed(5);
    random.rand(3);
    const state = random.getState();
    expect(state).toEqual(["Threefry", 5n, 1n, 0, 0]);
    const [first, second] = [await random.randn(4).toArray(), await random.randn(4).toArray()];
    random.setState(state);
    expect(await random.randn(4).toArray()).toEqual(first);
    expect(second).not.toEqual(first);
  });

  it("advances inside compiled loops and branches as it does outside, even for a draw that nobody uses", async () => {
    random.seed(3);
    const compiled = [await noisyWalk(5).toArray(), random.getState()];
    random.seed(3);
    let position = t.zeros([5]);
    for (let turn = 0; turn < 5; turn++) {
      position = t.add(position, random.rand(5));
      if (turn % 2 === 1) random.randn(3);
    }
    expect(compiled).toEqual([await position.toArray(), ["Threefry", 3n, 7n, 0, 0]]);
  });

  it("fuses a draw with the work on it", () => {
    const noisy = t.jit((x) => t.add(x, t.mul(random.randn(x.shape[0]), 0.1)));
    const x = t.ones([9]);
    const before = t.world.stats().kernelsLaunched;
    noisy(x);
    expect(t.world.stats().kernelsLaunched - before).toBe(1);
  });

  it("is left alone by draws under a key of their own", async () => {
    const before = random.getState();
    const draw = (...key) => keyed.uniform(key, [4]).toArray();
    expect(await draw(1, 2)).toEqual(await draw(1, 2));
    expect(await draw(1, 2)).not.toEqual(await draw(2, 1));
    expect(random.getState()).toEqual(before);
  });
});

describe("a seed gives the same numbers", () => {
  it.for([
    ["cpu", ["llvm"]],
    ["webgpu", ["webgpu"]],
    ["cuda", EMULATION],
  ])("on %s as on js, and normals within 4 ulp", async ([device, needs], { skip }) => {
    skip(lacks(...needs));
    const [{ randn, ...exact }, { randn: normals, ...expected }] = [await drawAll(null, device), await drawAll()];
    expect(exact).toEqual(expected);
    expect(Math.max(...randn.map((value, at) => Math.abs(value / normals[at] - 1)))).toBeLessThan(4 * 2 ** -23);
  });
});

it("passes Kolmogorov–Smirnov and chi-square tests", { ...requires("statisticsPeers"), ...fullTierOnly }, async () => {
  random.seed(0);
  const size = 60_000;
  const pValues = await judge("samples", {
    "uniform float32": random.rand(size),
    "uniform float64": random.random([size], { dtype: "float64" }),
    "norm float32": random.randn(size),
    "norm float64": random.standardNormal([size], { dtype: "float64" }),
    "norm scaled": t.div(t.sub(random.normal(5, 3, { shape: [size] }), 5), 3),
    dice: random.randint(1, 7, { size }),
    // A remainder of random bits would favour the first third two to one.
    "thirds of 32 bits": random.randint(3 * 2 ** 30, { size, dtype: "uint32" }),
    "thirds of 64 bits": random.randint(3n * 2n ** 62n, { size, dtype: "uint64" }),
    "orders of 4": manyOrders(1200, 4),
    shuffle: random.randperm(size),
  });
  expect(Object.keys(pValues)).toHaveLength(18);
  expect(Object.entries(pValues).filter(([, p]) => !(p > 1e-3))).toEqual([]);
});

describe("the distributions", () => {
  it("permute every length, around the sizes at which the grid grows", async () => {
    for (const length of [0, 1, 2, 255, 256, 257, 512, 513, 1024, 1025, 5000]) {
      const found = [...(await random.permutation(length, { dtype: "int32" }).data())].sort((a, b) => a - b);
      expect(found).toEqual([...Array(length).keys()]);
    }
  });

  it("reach both ends of a dtype", async () => {
    random.seed(0);
    const x = random.randomInteger(-128, 128, { size: 4000, dtype: "int8" });
    expect([await t.min(x).item(), await t.max(x).item()]).toEqual([-128, 127]);
    expect(await random.randint(2n ** 63n - 1n, 2 ** 63, { dtype: "int64" }).item()).toBe(2n ** 63n - 1n);
  });

  it("take means and deviations from tensors", async () => {
    const x = random.normal(t.tensor([[-1], [2]]), t.tensor([0, 0, 0]), { dtype: "float64" });
    expect([x.dtype, await x.toArray()]).toEqual(["float64", [[-1, -1, -1], [2, 2, 2]]]); // prettier-ignore
  });

  it("give one number where there is no shape", () => {
    const draws = [random.rand, random.randn, random.ranf, random.standardNormal, random.normal];
    expect([...draws.map((draw) => draw()), random.randint(3)].map(({ shape }) => shape)).toEqual(Array(6).fill([]));
  });

  it.for([
    [() => random.rand(-1), /cannot be negative/],
    [() => random.rand(2.5), /must be a whole number/],
    [() => random.rand(2, { dtype: "int32" }), /rand makes float32 or float64, not int32/],
    [() => random.randn(2, 0), /randn needs positive sizes, but was given \[2, 0\]/],
    [() => random.randint(3, 3), /low below high, but they are 3 and 3/],
    [() => random.randint(0, { dtype: "uint8" }), /low below high, but they are 0 and 0/],
    [() => random.randint(2n ** 62n + 1n, 2n ** 62n, { dtype: "int64" }), /low below high/],
    [() => random.randint(0.5, 3), /must be a whole number, but it is 0.5/],
    [() => random.randint(300, { dtype: "uint8" }), /299 does not fit in uint8/],
    [() => random.randint(3, { dtype: "float32" }), /randint makes integers/],
    [() => random.randperm(1.5), /must be a whole number/],
    [() => random.randperm(200, { dtype: "int8" }), /does not fit in int8/],
    [() => random.permutation("ten"), /must be a whole number/],
    [() => random.permutation(t.ones([])), /at least one axis/],
    [() => random.normal(0, -1), /must be 0 or more, but it is -1/],
    [() => random.normal(0, t.tensor([1, -2])), /must be 0 or more, but it is -2/],
    [() => random.normal(t.ones([3]), 1, { shape: [2] }), /cannot broadcast to \[2\]/],
    [() => random.seed(0.5), /a seed must be a whole number/],
    [() => random.setState(["Philox", 1n, 0n]), /must be "Threefry"/],
    [() => random.setState(["Threefry", 1n]), /3 or 5 items/],
    [() => random.setState(["Threefry", 1n, -1n]), /cannot be negative/],
    [() => t.jit(() => random.seed(1))(), /cannot be called inside a compiled function/],
  ])("refuse %s", ([call, message]) => expect(call).toThrow(message));
});

describe("on three ranks", { ...requires("openmpi"), ...fullTierOnly }, () => {
  const onThree = onRanks(3, new URL("random.ranks.ts", import.meta.url), { env: { TENSORC_TARGET: "js" } });

  it("agrees on fresh seeds", async () => {
    const [first, ...others] = await onThree("unseeded");
    expect(others).toEqual([first, first]);
    expect(first[0][1]).not.toBe(first[1][1]);
  });

  it.for(["byRows", "byColumns"])("draws %s what one rank draws", async (name) => {
    expect(await onThree(name)).toEqual(Array(3).fill(await drawAll()));
  });

  it("permutes without gathering", async () => {
    for (const { randperm, permutation } of await onThree("traffic")) {
      expect(randperm).toBe(0);
      expect(permutation).toBeLessThan(1.1);
    }
  });

  it("factors as one rank does, and a tall matrix in one message", async () => {
    const [found] = await onThree("factors");
    for (const { a, q, r } of found) {
      const expected = await Promise.all(t.linalg.qr(t.tensor(a)).map((factor) => factor.toArray()));
      expect([q, r]).toEqual(expected.map((matrix) => matrix.map((row) => row.map((x) => expect.closeTo(x, 4)))));
    }
    expect(found.map(({ splits }) => splits)).toEqual([[0, null], [0, null], [0, null], [1, 1]]); // prettier-ignore
    expect(found[0].messages).toBe(1);
  });

  it("makes the gallery's matrices as one rank does", async () => {
    random.seed(2);
    const expected = await t.gallery.randomKnownRank(12, 5, 2)[0].toArray();
    expect((await onThree("knownRank"))[1]).toEqual([0, expected.map((row) => row.map((x) => expect.closeTo(x, 5)))]);
  });
});
