import { describe, expect, it, vi } from "vitest";
import { overrideFeatures } from "../../src/runtime/targets/cpu/features.js";
import { findLlvm, findOpenMp } from "../../src/runtime/targets/cpu/llvm.js";
import { requires } from "../support/requires.js";

/** `args[0] = exp(args[0]) * factor`, through a variable, an inlined function and libm. */
const scaledExp = (factor: string) => `
declare double @exp(double)
define internal double @scale(double %x) alwaysinline {
  %y = fmul double %x, ${factor}
  ret double %y
}
define void @kernel(ptr %args) {
  %variable = alloca double
  %x = load double, ptr %args
  store double %x, ptr %variable
  %y = load double, ptr %variable
  %e = call double @exp(double %y)
  %z = call double @scale(double %e)
  store double %z, ptr %args
  ret void
}`;

/** Each of three threads writes the team's size into its own slot. */
const teamSize = `
declare void @GOMP_parallel(ptr, ptr, i32, i32)
declare i32 @omp_get_thread_num()
declare i32 @omp_get_num_threads()
define internal void @body(ptr %args) {
  %me = call i32 @omp_get_thread_num()
  %count = call i32 @omp_get_num_threads()
  %value = sitofp i32 %count to double
  %slot = getelementptr double, ptr %args, i32 %me
  store double %value, ptr %slot
  ret void
}
define void @kernel(ptr %args) {
  call void @GOMP_parallel(ptr @body, ptr %args, i32 3, i32 0)
  ret void
}`;

function call(kernel, ...values) {
  const args = Float64Array.from(values);
  kernel(args);
  return [...args];
}

describe("LLVM", requires("llvm"), () => {
  const load = (ir, symbol = "kernel") => findLlvm().link([findLlvm().compile(ir)], [symbol])[0];

  it("keeps apart objects that define the same name", () => {
    const [double, triple] = [load(scaledExp("2.0")), load(scaledExp("3.0"))];
    expect(call(double, 1)[0]).toBeCloseTo(2 * Math.E, 14);
    expect(call(triple, 1)[0]).toBeCloseTo(3 * Math.E, 14);
  });

  it("links one object twice", () => {
    const object = findLlvm().compile(scaledExp("2.0"));
    const kernels = [...findLlvm().link([object], ["kernel"]), ...findLlvm().link([object], ["kernel"])];
    expect(kernels.map((kernel) => call(kernel, 0))).toEqual([[2], [2]]);
  });

  it("runs on OpenMP threads", requires("openmp"), () => {
    findOpenMp();
    expect(call(load(teamSize), 0, 0, 0, 0)).toEqual([3, 3, 3, 0]);
  });

  it("compiles for another processor", () => {
    const neon = { triple: "aarch64-unknown-linux-gnu", cpu: "generic", features: "+neon" };
    const elf = Buffer.from(findLlvm().compile(scaledExp("2.0"), neon));
    const EM_AARCH64 = 183;
    expect([elf.toString("latin1", 1, 4), elf.readUInt16LE(18)]).toEqual(["ELF", EM_AARCH64]);
  });

  it.each([
    ["bad syntax", "\ndefine nonsense", /cannot parse.*:2:8/],
    ["invalid IR", "define void @kernel() {\n%a = add i32 %a, 1\nret void\n}", /invalid/],
    ["a failure in code generation", 'define void @kernel() {\ncall void asm "oops", ""()\nret void\n}', /oops/],
    ["an undefined function", scaledExp("2.0").replaceAll("@exp", "@absent"), /cannot link.*absent/],
    ["a missing kernel", scaledExp("2.0").replace("@kernel", "@other"), /cannot link.*kernel/],
  ])("throws on %s, and carries on", (_, ir, message) => {
    expect(() => load(ir)).toThrow(message);
    expect(call(load(scaledExp("2.0")), 0)).toEqual([2]);
  });

  it("refuses bytes that are no object file", () => {
    expect(() => findLlvm().link([new Uint8Array(100)], ["kernel"])).toThrow(/cannot link/);
  });
});

describe("TENSORC_LLVM", () => {
  async function findWith(value) {
    vi.resetModules();
    vi.stubEnv("TENSORC_LLVM", value);
    // The query loads the module afresh, and not from the bundle.
    return (await import("../../src/runtime/targets/cpu/llvm.js?fresh")).findLlvm();
  }

  it("turns LLVM off", async () => {
    expect(await findWith("none")).toBeUndefined();
  });

  it("is named when its library does not load", async () => {
    await expect(findWith("./absent.so")).rejects.toThrow(/TENSORC_LLVM names .*absent.so, which cannot be loaded/);
  });
});

describe("TENSORC_CPU_FEATURES", () => {
  const host = "+sse2,+avx,+avx2,+fma,+avx512f,+avx512vl,+avxvnni,-xop,+bmi2";
  const enabled = (overrides) => overrideFeatures(host, overrides).match(/(?<=\+)[^,]+/g);

  it("turns off what needs a feature that is turned off", () => {
    expect(enabled("-avx512f")).toEqual(["avx", "avx2", "avxvnni", "bmi2", "fma", "sse2"]);
    expect(enabled("-fma")).toEqual(["avx", "avx2", "avxvnni", "bmi2", "sse2"]);
    expect(enabled("-avx")).toEqual(["bmi2", "sse2"]);
  });

  it.each([
    ["avx2", /starts with \+ or -/],
    ["-avx9", /no such feature/],
    ["+xop", /lacks it/],
    ["-sse2", /without it/],
  ])("refuses %s", (overrides, message) => {
    expect(() => overrideFeatures(host, overrides)).toThrow(message);
  });
});
