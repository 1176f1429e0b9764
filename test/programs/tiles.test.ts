import * as t from "tensorc";
import { expect, it, onTestFinished } from "vitest";
import { compiled } from "../../src/compiler/compiled.js";
import { deviceNamed } from "../../src/runtime/targets/registry.js";
import { requires } from "../support/requires.js";
import { seeded, seeds } from "./generate.js";

const fixed = (name, shape) => ({ name, type: { kind: "tensor", shape } });

it.for(seeds(16))("a product of sizes that are known at compile time is right, seed %i", requires("llvm"), (seed) => {
  const device = deviceNamed("cpu");
  const { variant } = device;
  onTestFinished(() => void Object.assign(device, { variant }));
  Object.assign(device, { variant: seed % 4 === 0 ? "avx2" : "avx512" });

  const random = seeded(seed);
  const [m, k, n] = [[7, 13, 14, 28, 98, 101], [3, 9, 1100], [10, 17, 32, 40, 64, 80]].map(random.pick); // prettier-ignore
  const [a, b] = [2 * m * k, k * n].map((length) => Float32Array.from({ length }, () => random.below(7) - 3));
  const expected = Float32Array.from({ length: 2 * m * n }, (_, at) => {
    let sum = 0;
    for (let i = 0; i < k; i++) sum += a[Math.floor(at / n) * k + i] * b[i * n + (at % n)];
    return sum;
  });
  // With a spare row, the batch and the rows stay two loops, as those of a convolution do.
  const product = compiled((x, w) => t.matmul(t.slice(x, null, [0, m]), w), {
    name: "product",
    parameters: [fixed("x", [2, m + 1, k]), fixed("w", [k, n])],
  });
  const x = t.pad(t.tensor(a, { shape: [2, m, k], device: "js" }), [[0, 0], [0, 1], [0, 0]]); // prettier-ignore
  const found = product(x.to("cpu"), t.tensor(b, { shape: [k, n], device: "cpu" }));
  expect(found.dataSync().join(), `${m} × ${k} × ${n}`).toBe(expected.join());
});
