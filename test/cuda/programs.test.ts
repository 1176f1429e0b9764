import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import { outlines, randomProgram, seeded, seeds } from "../programs/generate.js";
import { EMULATION, isRealGpu, useCuda } from "../support/cuda.js";
import { requires } from "../support/requires.js";

useCuda();

/** The results on cuda and on js. */
function onBoth(fn, ...arrays) {
  return ["cuda", "js"].map((device) =>
    t
      .jit(fn)(...arrays.map((x) => x.to(device)))
      .map((result) => result.dataSync()),
  );
}

const digits = (shape, dtype, bound = 10) => {
  const random = seeded(shape[0]);
  const data = Int32Array.from({ length: shape.reduce((a, b) => a * b) }, () => random.below(bound));
  return t.tensor(data, { shape, dtype, device: "js" });
};

describe("on cuda", requires(...EMULATION), () => {
  it.for(seeds(isRealGpu ? 100 : 15))("random program %i gives what its steps give on js", async (seed) => {
    const sizes = seed % 3 === 0 ? [3, 67, 300, 20_011] : undefined;
    const { title, inputs, run, expected } = randomProgram(seed, { sizes, elements: 70_000 });
    t.setDefaultDevice("cuda");
    expect(await outlines(t.jit(run)(...inputs())), title).toEqual(expected);
  });

  it("teams of every size fold and scan by shuffles", () => {
    const folds = (x) => [t.sum(x, { axis: 1 }), t.argmax(x, { axis: 1 }), t.cumsum(x, { axis: 1 })];
    for (const length of [1, 65, 130, 517, 1031, 2100, 4200, 9000, 70_001]) {
      const [found, expected] = onBoth(folds, digits([3, length], "int16", 1000));
      expect(found, `rows of ${length}`).toEqual(expected);
    }
  });

  it("a scatter adds atomically in every width", () => {
    const dtypes = ["int8", "uint16", "int32", "int64", "float32", "float64", "complex64"];
    const scatter = (labels, rows) =>
      dtypes.map((dtype) => t.scatterAdd(t.astype(t.slice(rows, [0, 7]), dtype), labels, t.astype(rows, dtype)));
    const [found, expected] = onBoth(scatter, digits([3000], "int32", 7), digits([3000, 3], "int32"));
    expect(found).toEqual(expected);
  });
});
