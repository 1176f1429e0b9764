import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import numpy from "./complex.json";

t.setDefaultDevice("js");
const values = (x) => x.toArraySync();

describe.for([
  ["complex64", 4e-6],
  ["complex128", 1e-14],
])("on %s", ([dtype, tolerance]) => {
  it.for(Object.entries(numpy.results))("%s gives what NumPy gives", ([name, expected]) => {
    const z = t.astype(t.tensor(Float64Array.from(numpy.z), { dtype: "complex128", shape: [16] }), dtype);
    const found = (name === "pow" ? t.pow(z, z.flip()) : t[name](z)).astype("complex128").dataSync();
    expect(found).toHaveLength(expected.length);
    for (let at = 0; at < expected.length; at += 2) {
      const error = Math.hypot(found[at] - expected[at], found[at + 1] - expected[at + 1]);
      expect(error).toBeLessThanOrEqual(tolerance * Math.hypot(expected[at], expected[at + 1]));
    }
  });
});

describe("out", () => {
  it("is written, converted, broadcast to and returned", () => {
    const out = t.zeros([2, 2], { dtype: "int32" });
    expect(t.mul(t.tensor([1.5, 2.5]), 3, { out })).toBe(out);
    expect(out.dataSync()).toEqual(Int32Array.of(4, 7, 4, 7));
  });

  it("may be an operand, and changes no other tensor", () => {
    const x = t.tensor([1, 2, 3]);
    const copy = t.pos(x);
    x.cumsum({ out: x });
    x.add(x, { out: x, where: t.tensor([true, false, true]) });
    expect([values(x), values(copy)]).toEqual([
      [2, 3, 12],
      [1, 2, 3],
    ]);
  });

  it("is a pair for two results, of which one may be left out", () => {
    const rest = t.full([2], 9);
    const [quotient, second] = t.divmod(t.tensor([7, 8]), 3, { out: [null, rest], where: t.tensor([true, false]) });
    expect(second).toBe(rest);
    expect([values(quotient), values(rest)]).toEqual([
      [2, 0],
      [1, 9],
    ]);
  });

  it("takes a reduction, and keeps its own split", () => {
    const out = t.zeros([2], { split: 0 });
    t.sum(t.ones([3, 2]), { axis: 0, out });
    expect([values(out), out.split]).toEqual([[3, 3], 0]);
  });

  it("is left as it was if the call is refused", () => {
    const out = t.ones([3]);
    expect(() => t.add(t.ones([2]), 1, { out })).toThrow("the result of add has shape [2], but out has shape [3]");
    expect(values(out)).toEqual([1, 1, 1]);
  });
});

it.for(
  [
    [() => t.sum(t.ones([3, 2]), { axis: 0, out: t.ones([3, 2]) }), "has rank 1, but out has rank 2"],
    [() => t.add(t.ones([2]), 1, { out: t.ones([1]) }), "out has shape [1]"],
    [() => t.neg(t.ones([2, 2], { split: 0 }), { out: t.ones([2, 2], { split: 1 }) }), "axis 0, but out has split 1"],
    [
      () => t.neg(t.ones([2]), { out: t.ones([2]), where: t.ones([2], { dtype: "bool", split: 0 }) }),
      "the where of neg is split",
    ],
    [() => t.neg(t.complex(1, 1), { out: t.zeros([]) }), "an out of float32 cannot hold"],
    [() => t.add(1, 2, { out: [0] }), "the out of add must be a tensor"],
    [() => t.add(1, 2, { where: t.ones([2]) }), "must be bool"],
    [() => t.modf(1.5, { out: t.ones([]) }), "its out must be a pair"],
    [() => t.modf(1.5, { out: [null] }), "its out must be a pair"],
    [() => t.jit((x) => t.add(x, 1, { out: x }))(t.ones([2])), "cannot take out inside a compiled function"],
    [() => t.abs(1, { dtype: "float16" }), 'there is no dtype "float16"'],
    [() => t.round(1, { decimals: 0.5 }), "decimals must be a whole number"],
    [() => t.floor(t.complex(1, 1)), "floor does not work on complex64"],
    [() => t.diff(t.ones([2, 2]), { prepend: t.ones([3, 1]) }), "differ only on axis 1"],
    [() => t.diff(t.tensor(1)), "at least one axis"],
    [() => t.pad(t.ones([2]), [[-1, 0]]), "cannot be negative, but it is -1"],
    [
      () =>
        t.pad(t.ones([2, 2, 2]), [
          [1, 1],
          [1, 1],
        ]),
      "each of the 3 axes",
    ],
    [() => t.roll(t.ones([2, 2]), [1, 2, 3], { axis: [0, 1] }), "a shift for each axis"],
    [() => t.stack([t.ones([2]), t.ones([3])]), "stack needs tensors of one shape"],
    [() => t.convolve(t.arange(3), t.arange(3), { method: "fft" }), "on int32"],
  ].map(([call, reason]) => [reason, call]),
)("refuses with: %s", ([reason, call]) => {
  expect(call).toThrow(reason);
});

// The expected values are NumPy's, except that NumPy's round overflows to infinity and loses the digits of an int64.
it.for([
  ["round, of big integers", () => t.round(t.tensor([2n ** 62n + 1n, -35n]), { decimals: -1 }), [2n ** 62n - 4n, -40n]],
  ["round, past the dtype's digits", () => t.round(t.tensor([2 ** 127, 0.5]), { decimals: 40 }), [2 ** 127, 0.5]],
  ["round, past the dtype's range", () => t.round(t.tensor([100], { dtype: "int8" }), { decimals: -3 }), [0]],
  ["gcd, of the least integer", () => t.gcd(t.tensor([-128], { dtype: "int8" }), 6), [2]],
  ["diff, of booleans", () => t.diff(t.tensor([true, true, false])), [false, true]],
  ["diff, after a fraction", () => t.diff(t.arange(1, 3), { prepend: 0.5 }), [0.5, 1]],
  [
    "roll, on two axes",
    () =>
      t
        .arange(6)
        .reshape([2, 3])
        .roll([1, -1], { axis: [0, 1] })
        .reshape(-1),
    [4, 5, 3, 1, 2, 0],
  ],
  ["roll, of nothing", () => t.roll(t.zeros([0]), 3), []],
  ["pad, by one width", () => t.pad(t.ones([1, 1]), 1, { value: 7 }).reshape(-1), [7, 7, 7, 7, 1, 7, 7, 7, 7]],
  ["pad, of nothing", () => t.pad(t.zeros([0]), [1, 1], { value: 7 }), [7, 7]],
  ["variance, without freedom", () => t.variance(t.tensor([1, 2]), { ddof: 3 }), Infinity],
])("%s", ([, call, expected]) => {
  expect(values(call())).toEqual(expected);
});
