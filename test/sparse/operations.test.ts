import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import { EMULATION, useCuda } from "../support/cuda.js";
import { onRanks } from "../support/ranks.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";
import { SHAPES, disagreements } from "./properties.js";

useCuda();

describe("sparse operations agree with dense ones", () => {
  it("on js", async () => {
    expect(await disagreements({ device: "js" })).toEqual([]);
  });

  it("on cpu, with enough work for several threads", requires("llvm"), async () => {
    const names = ["add", "vector", "right", "product", "transpose"];
    expect(await disagreements({ device: "cpu", names, shapes: [...SHAPES, [400, 500, 60, 60]] })).toEqual([]);
  });

  it("on webgpu", { ...requires("webgpu"), ...fullTierOnly }, async () => {
    expect(await disagreements({ device: "webgpu", names: ["product", "twice"], shapes: SHAPES.slice(-1) })).toEqual(
      [],
    );
  });

  it("on cuda", { ...requires(...EMULATION), ...fullTierOnly }, async () => {
    expect(await disagreements({ device: "cuda", names: ["product", "twice"], shapes: SHAPES.slice(-1) })).toEqual([]);
  });
});

it("multiplies matrices with more than 2³¹ columns", async () => {
  const far = 2 ** 40;
  const entries = { rows: [0, 0, 1, 1], cols: [far, 5, far - 1, far], data: [1, 2, 3, 4], shape: [2, far + 1] };
  const wide = t.sparse.csrMatrix(entries, { device: "js" });
  const { indices, data } = await t.matmul(t.sparse.csrMatrix([[1, 10]], { device: "js" }), wide).localData();
  expect([indices, data]).toEqual([BigInt64Array.from([5, far - 1, far], BigInt), Float32Array.of(2, 30, 41)]);
});

describe("on three ranks", { ...requires("openmpi"), ...fullTierOnly }, () => {
  const onThree = onRanks(3, new URL("sparse.ranks.ts", import.meta.url), { env: { TENSORC_TARGET: "js" } });

  it.for(["allSplit", "mixedSplits", "unevenCut"])("operations agree with dense ones: %s", async (name) => {
    expect(await onThree(name)).toEqual([[], [], []]);
  });

  it("a matrix keeps the cut that it was given", async () => {
    const found = await onThree("ownRows");
    expect(found.map(({ localNnz }) => localNnz)).toEqual([1, 0, 3]);
    expect(found[2]).toEqual({
      localNnz: 3,
      shape: [3, 2],
      balanced: false,
      counts: [
        [1, 0, 3],
        [0, 1, 1],
      ],
      indptr: [0n, 1n, 3n, 4n],
      indices: [1, 0, 1, 0],
      text: "CsrMatrix float32 [3, 2], 4 stored, split 0, on js; rank 2 of 3 holds rows 1:3\n  (1, 0)  2\n  (1, 1)  3\n  (2, 0)  4",
    });
  });

  it("a banded product sends only the elements beside each cut, whatever its size", async () => {
    const [small, large] = [0, 1].map(async (at) => (await onThree("bytesPerProduct")).map((own) => own[at]));
    expect(await large).toEqual(await small);
    expect(Math.max(...(await large))).toBeLessThan(64);
  });

  it("a fault in one rank's rows is thrown on all", async () => {
    for (const [column, width] of await onThree("refusals")) {
      expect(column).toContain("indices[0] is 7, out of range for 2 columns");
      expect(width).toContain("float32 with 2 columns on rank 0, and float32 with 3 columns on rank 2");
    }
  });

  it("a matrix is saved and loaded split", async () => {
    expect(await onThree("roundTrips")).toEqual(Array(3).fill([true, true]));
  });
});
