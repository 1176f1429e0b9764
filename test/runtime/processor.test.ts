import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import * as t from "tensorc";
import { describe, expect, it, vi } from "vitest";
import { openCpu } from "../../src/runtime/targets/cpu/device.js";
import { overrideFeatures } from "../../src/runtime/targets/cpu/features.js";
import { findLlvm } from "../../src/runtime/targets/cpu/llvm.js";
import { deviceNamed } from "../../src/runtime/targets/registry.js";
import { scratchFolder } from "../support/command.js";
import { requires } from "../support/requires.js";

const SKYLAKE = "+sse2,+avx,+avx2,+fma,+avx512f,+avx512bw,+avx512dq,+avx512vl";
const AVX512_REGISTER = /%(zmm|k[0-7]|[xy]mm(1[6-9]|[23]\d))/;

/** The variant and the machine code that a Skylake server would get. Nothing is run, so this machine may be any. */
function compileForSkylake(overrides) {
  const llvm = findLlvm();
  Object.assign(llvm.host, { cpu: "skylake-avx512", features: overrideFeatures(SKYLAKE, overrides) });
  const { variant } = Object.assign(deviceNamed("cpu"), { variant: openCpu().variant });
  const path = `${scratchFolder()}/kernels.o`;
  let code = "";
  vi.spyOn(llvm, "link").mockImplementation((objects, names) => {
    for (const object of objects) {
      writeFileSync(path, object);
      code += execFileSync("objdump", ["-d", path], { encoding: "utf8", maxBuffer: 2 ** 26 });
    }
    return names.map(() => () => {});
  });
  const x = t.tensor(new Float32Array(4), { shape: [2, 2], device: "cpu" });
  t.jit((a) => t.sum(t.sqrt(t.matmul(a, a)), { axis: 1 }))(x);
  return { variant, code };
}

describe.runIf(process.platform === "linux" && process.arch === "x64")("on AVX-512", requires("llvm", "cxx"), () => {
  it("a product uses the widest registers", () => {
    const { variant, code } = compileForSkylake("");
    expect(variant).toBe("avx512");
    expect(code).toMatch(/vfmadd\w+ .*%zmm/);
  });

  it("-avx512f leaves AVX2, although the processor's name implies more", () => {
    const { variant, code } = compileForSkylake("-avx512f");
    expect(variant).toBe("avx2");
    expect(code).toMatch(/vfmadd\w+ .*%ymm/);
    expect(AVX512_REGISTER.exec(code)?.[0]).toBeUndefined();
  });
});
