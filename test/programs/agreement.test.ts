import * as t from "tensorc";
import { describe, expect, it, onTestFinished } from "vitest";
import { deviceNamed } from "../../src/runtime/targets/registry.js";
import { requires } from "../support/requires.js";
import { outlines, randomProgram, seeded, seeds } from "./generate.js";

/** Changes a property of the cpu device until the test ends. */
function setCpu(fields) {
  const device = deviceNamed("cpu");
  const { variant, threads } = device;
  onTestFinished(() => void Object.assign(device, { variant, threads }));
  Object.assign(device, fields);
}

async function expectAgreement(seed, target) {
  const { title, inputs, run, expected } = randomProgram(seed);
  t.setDefaultDevice(target);
  expect(await outlines(t.jit(run)(...inputs())), title).toEqual(expected);
}

describe("a random program, fused, gives what its steps give one by one", () => {
  it.each(seeds(100, 5))("on js, seed %i", (seed) => expectAgreement(seed, "js"));

  it.for(seeds(100, 5))("on cpu, seed %i", requires("llvm"), (seed) => {
    // LLVM compiles vectors of any width for this machine, so the schedules for other machines run here too.
    if (seed % 2 === 1) setCpu({ variant: ["avx512", "avx2", "neon", "sse"][(seed >> 1) % 4] });
    return expectAgreement(seed, "cpu");
  });
});

describe("rounded results have the same bits on 1, 2 and 3 threads", requires("llvm", "openmp"), () => {
  const noise = (shape) => {
    const random = seeded(shape[0]);
    return t.tensor(
      Float32Array.from({ length: shape.reduce((a, b) => a * b, 1) }, () => random.next() - 0.3),
      { shape },
    );
  };
  const expectSameBits = (program, inputs) => {
    const [one, ...more] = [1, 2, 3].map((threads) => {
      setCpu({ threads });
      return program(...inputs).map((result) => Buffer.from(result.dataSync().buffer).toString("base64"));
    });
    for (const other of more) expect(other.map((bits, at) => bits === one[at])).toEqual(one.map(() => true));
  };

  it("for each kind of kernel", () => {
    t.setDefaultDevice("cpu");
    const program = t.jit((x, w, long) => [
      t.sum(x),
      t.sum(x, { axis: 0 }),
      t.sum(t.exp(x), { axis: 1 }),
      t.matmul(x, w),
      t.matmul(t.transpose(x), x),
      t.cumsum(long),
      t.scatterAdd(t.zerosLike(w), t.argmax(x, { axis: 1 }), t.matmul(x, w)),
    ]);
    expectSameBits(program, [noise([20_011, 67]), noise([67, 33]), noise([1_000_003])]);
  });

  it.for(seeds(12))("for random program %i", (seed) => {
    const { inputs, run } = randomProgram(seed, { dtypes: ["float32"], elements: 300_000, sizes: [67, 513, 4099] });
    t.setDefaultDevice("cpu");
    expectSameBits(
      t.jit(run),
      inputs().map((x) => t.add(x, noise([...x.shape]))),
    );
  });
});
