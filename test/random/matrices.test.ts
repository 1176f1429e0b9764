import * as t from "tensorc";
import { beforeEach, describe, expect, it } from "vitest";
import { lacks, requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";
import { judge } from "./judge.js";

const { gallery, linalg, random, spatial } = t;
const adjoint = (x) => t.conj(t.transpose(x));
const worst = async (a, b) => (a.size === 0 ? 0 : Math.max(...(await t.abs(t.sub(a, b)).data())));

beforeEach(() => {
  t.setDefaultDevice("js");
  random.seed(0);
});

async function expectFactorsOf(a, scale = 1) {
  const [q, r] = linalg.qr(a);
  const [[m, n], k] = [a.shape, Math.min(...a.shape)];
  expect([q.shape, r.shape]).toEqual([[m, k], [k, n]]); // prettier-ignore
  expect(await worst(t.matmul(q, r), a)).toBeLessThan(1e-5 * scale);
  expect(await worst(t.matmul(adjoint(q), q), t.eye(k))).toBeLessThan(2e-6);
  const [parts, imaginary] = [await t.real(r).toArray(), await t.imag(r).toArray()];
  parts.forEach((row, i) => {
    expect([...row.slice(0, i), ...imaginary[i].slice(0, i + 1)].every((x) => x === 0)).toBe(true);
    expect(row[i]).toBeGreaterThanOrEqual(0);
  });
}

describe("qr", () => {
  it("factors tall, wide and empty matrices", async () => {
    for (const shape of [[9, 4], [4, 9], [5, 5], [0, 3], [3, 0]]) await expectFactorsOf(random.standardNormal(shape)); // prettier-ignore
  });

  it("keeps q orthonormal where columns are zero or repeated", async () => {
    await expectFactorsOf(t.tensor([[0, 1, 1], [0, 2, 2], [0, 3, 3], [0, 4, 4]])); // prettier-ignore
  });

  it("neither overflows nor underflows", async () => {
    for (const scale of [1e30, 1e-30]) await expectFactorsOf(t.mul(random.randn(6, 3), scale), scale);
  });

  it("factors a complex matrix", () => expectFactorsOf(t.complex(random.randn(6, 4), random.randn(6, 4))));

  it.for([
    ["cpu", "llvm"],
    ["webgpu", "webgpu"],
  ])("factors on %s", async ([device, need], { skip }) => {
    skip(lacks(need));
    const a = random.randn(37, 18);
    const [[q, r], expected] = [linalg.qr(a.to(device)), linalg.qr(a)];
    for (const [at, factor] of [q, r].entries())
      expect(await worst(await factor.to("js").ready(), expected[at])).toBeLessThan(1e-5);
  });
});

describe("the gallery", () => {
  it(
    "has the properties that it states, as NumPy finds them",
    { ...requires("statisticsPeers"), ...fullTierOnly },
    async () => {
      const values = t.tensor([0.5, 7, 2]);
      const [known, [u, s, v]] = gallery.randomKnownSingularvalues(8, 5, values, { dtype: "complex64" });
      const [ranked, [, drawn]] = gallery.randomKnownRank(6, 9, 4, { dtype: "float64" });
      const found = await judge("matrices", {
        known,
        ranked,
        shifted: gallery.randomKnownRank(6, 9, 2, { dtype: "float64", quantileFunction: (p) => t.add(p, 10) })[0],
        orthogonal: gallery.randomOrthogonal(7, 3),
        parter: gallery.parter(30),
        hermitian: gallery.hermitian(12),
        symmetric: gallery.hermitian(12, { dtype: "float32" }),
        definite: gallery.hermitian(12, { positiveDefinite: true }),
      });
      const near = (list, digits) => list.map((value) => expect.closeTo(value, digits));
      expect(found.known.singularValues).toEqual(near([7, 2, 0.5, 0, 0], 5));
      expect(await worst(t.matmul(t.mul(u, s), adjoint(v)), known)).toBeLessThan(1e-6);
      expect(found.ranked).toMatchObject({ rank: 4, singularValues: near([...(await drawn.data()), 0, 0], 12) });
      expect(found.shifted.singularValues.map(Math.floor)).toEqual([10, 10, 0, 0, 0, 0]);
      expect(found.orthogonal.singularValues).toEqual(near([1, 1, 1], 5));
      expect(found.parter.singularValues.slice(0, 20)).toEqual(near(Array(20).fill(Math.PI), 5));
      expect([found.hermitian, found.symmetric, found.definite].map((one) => [one.isHermitian, one.leastEigenvalue > 0])) //
      .toEqual([[true, false], [true, false], [true, true]]); // prettier-ignore
    },
  );

  it.for([
    [() => gallery.hermitian(3, { dtype: "int32" }), /makes floats or complex numbers, not int32/],
    [() => gallery.parter(-1), /cannot be negative/],
    [() => gallery.parter(3, { split: 2 }), /split 2 is out of range/],
    [() => gallery.randomOrthogonal(2, 3), /cannot be 3 orthonormal columns of length 2/],
    [() => gallery.randomKnownRank(2, 3, 3), /cannot give 3 singular values to a matrix of shape \[2, 3\]/],
    [() => gallery.randomKnownSingularvalues(3, 3, [1]), /must be a tensor/],
    [() => gallery.randomKnownSingularvalues(3, 3, t.tensor([1, -2])), /must be 0 or more, but one is -2/],
    [() => linalg.qr(t.ones([3])), /qr takes a matrix/],
  ])("refuses %s", ([call, message]) => expect(call).toThrow(message));
});

describe("distances", () => {
  it("are exact far from the origin", async () => {
    const [x, y] = [t.tensor([[10000, 10000]]), t.tensor([[10001, 10000], [10003, 9996]])]; // prettier-ignore
    expect(await spatial.cdist(x, y).toArray()).toEqual([[1, 5]]);
    expect(await spatial.manhattan(x, y).toArray()).toEqual([[1, 7]]);
  });

  it("neither wrap nor round integers before subtracting them", async () => {
    expect(await spatial.manhattan(t.tensor([[0], [255]], { dtype: "uint8" })).toArray()).toEqual([[0, 255], [255, 0]]); // prettier-ignore
    expect(await spatial.cdist(t.tensor([[2n ** 60n]]), t.tensor([[2n ** 60n + 3n]])).item()).toBe(3);
  });

  it("need rows of one length", () => {
    expect(() => spatial.cdist(t.ones([2, 3]), t.ones([2, 4]))).toThrow(/cdist needs rows of one length/);
  });
});
