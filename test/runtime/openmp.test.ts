// OpenMP reads its settings once, as it loads, so this test has a file and with it a process to itself.
import { availableParallelism } from "node:os";
import { describe, expect, it, vi } from "vitest";
import { openCpu } from "../../src/runtime/targets/cpu/device.js";
import { requires } from "../support/requires.js";

describe("the cpu device", requires("llvm", "openmp"), () => {
  it("has all cores when OpenMP binds its threads", () => {
    const cores = availableParallelism();
    vi.stubEnv("OMP_PROC_BIND", "true");
    vi.stubEnv("TENSORC_THREADS", "");
    expect(openCpu().threads).toBe(cores);
  });
});
