import * as t from "tensorc";
import { describe, expect, it } from "vitest";
import { fullTierOnly } from "../support/tiers.js";
import * as matmul from "./matmul.tensor.js";
import * as kmeans from "../../examples/kmeans.tensor.js";
import { emitModule } from "../../src/compiler/explain/index.js";
import { compiled } from "../../src/compiler/compiled.js";
import { requires } from "../support/requires.js";
import { ARCHITECTURES, realNvrtc, warningsOn } from "./real-nvrtc.js";

const spillsIn = (source, architecture, options = []) => {
  const { log } = realNvrtc().compile(source, architecture, ["--ptxas-options=-v", ...options]);
  return [...log.matchAll(/(\d+) bytes spill stores, (\d+) bytes spill loads/g)].map(([, a, b]) => +a + +b);
};

describe("NVIDIA's NVRTC", requires("nvidia"), () => {
  it.for(Object.entries({ matmul, kmeans }))("spills no register in %s", fullTierOnly, ([, module]) => {
    const source = emitModule(module, "cuda", 1);
    for (const architecture of ARCHITECTURES) {
      expect(spillsIn(source, architecture)).toEqual(source.match(/__global__/g).map(() => 0));
    }
  });

  it("would report spills, if there were too few registers", () => {
    const source = emitModule(matmul, "cuda", 1).replaceAll("__launch_bounds__(256)", "");
    expect(Math.max(...spillsIn(source, 90, ["--maxrregcount=24"]))).toBeGreaterThan(0);
  });

  it("takes parameters that are named like C++'s keywords and CUDA's functions", () => {
    const names = ["float", "min", "threadIdx", "int64", "NULL", "expf", "CUDART_VERSION", "größe"];
    const type = { kind: "tensor", dtype: "float32", shape: ["double"] };
    const signature = { name: "norm", parameters: names.map((name) => ({ name, type })) };
    const norm = compiled((...terms) => t.sum(t.exp(terms.reduce((a, b) => t.add(a, b)))), signature);
    expect(warningsOn([emitModule({ norm }, "cuda", 1)])).toEqual([]);
  });

  it("makes PTX for a GPU that is newer than itself, and machine code for the others", () => {
    const source = `extern "C" __global__ void nothing() {}`;
    const text = (architecture) => Buffer.from(realNvrtc().compile(source, architecture).image).toString("latin1");
    expect(text(990)).toContain(`.target sm_${realNvrtc().architectures.at(-1)}`);
    expect(text(80).slice(1, 4)).toBe("ELF");
  });

  it("has its log in our error", () => {
    expect(() => realNvrtc().compile("__global__ void f() { missing(); }", 80)).toThrow(
      /^nvrtcCompileProgram failed: NVRTC_ERROR_COMPILATION\n.*"missing" is undefined/s,
    );
  });
});
