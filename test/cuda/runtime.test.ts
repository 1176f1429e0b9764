import { symlinkSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { nvidiaFiles } from "../../scripts/requirements.mjs";
import { scratchFolder, tensorc } from "../support/command.js";
import { EMULATION, cudaSettings, isRealGpu } from "../support/cuda.js";
import { requires } from "../support/requires.js";
import { fullTierOnly } from "../support/tiers.js";

function run(program, settings = {}, cwd = scratchFolder({ "main.mjs": `import * as t from "tensorc";\n${program}` })) {
  return tensorc(["run", "main.mjs", "--target", "cuda"], { cwd, env: { ...cudaSettings(), ...settings } });
}

describe("the cuda target", requires(...EMULATION), () => {
  it("moves tensors to and fro, and refuses to mix devices", async () => {
    const { stdout, stderr } = await run(`
      const x = t.tensor([1, 2], { device: "js" });
      const there = t.add(x.to("cuda"), 1);
      console.log(there.device, there.to("js").toArraySync(), t.zeros([0]).toArraySync());
      t.add(x, there);`);
    expect(stdout).toBe("cuda [ 2, 3 ] []\n");
    expect(stderr).toContain("add was given tensors on two devices, js and cuda");
  });

  it("has done with the caller's array once a tensor is made", async () => {
    const { stdout, stderr } = await run(`
      const values = new Float32Array(100).fill(1);
      const x = t.tensor(values);
      values.fill(2);
      console.log(x.dataSync()[0]);`);
    expect(stdout, stderr).toBe("1\n");
  });

  it.skipIf(isRealGpu)("passes over an NVRTC that is too new for the GPU, or says that it is", async () => {
    const toolkit = scratchFolder({ "lib/empty": "" });
    const settings = { CUDA_DOUBLE_ARCHITECTURE: "70", TENSORC_NVRTC: "" };
    const program = "console.log(t.neg(t.tensor([1])).toArraySync());";
    const refusal = await run(program, { ...settings, TENSORC_NVRTC: nvidiaFiles().nvrtc });
    expect(refusal.stderr).toMatch(/NVRTC 13\.\d+ is too new for Emulated GPU 0 \(sm_70\)/);
    symlinkSync(nvidiaFiles().nvrtc, `${toolkit}/lib/libnvrtc.so.13`);
    symlinkSync(cudaSettings().TENSORC_NVRTC, `${toolkit}/lib/libnvrtc.so.12`);
    const { stdout, stderr } = await run(program, { ...settings, LD_LIBRARY_PATH: `${toolkit}/lib` });
    expect(stdout, stderr).toBe("[ -1 ]\n");
  });

  it("compiles nothing in a second run", fullTierOnly, async () => {
    const program = `t.neg(t.tensor([1])).dataSync(); console.log(t.world.stats().kernelsCompiled > 0);`;
    const settings = { TENSORC_CACHE_DIR: scratchFolder() };
    expect([(await run(program, settings)).stdout, (await run(program, settings)).stdout]).toEqual([
      "true\n",
      "false\n",
    ]);
  });

  it.for([
    [{ TENSORC_CUDA_DRIVER: "none" }, "it needs an NVIDIA GPU and its driver"],
    [{ TENSORC_NVRTC: "none" }, "it needs NVRTC"],
    [{ TENSORC_NVRTC: "./absent.so" }, "TENSORC_NVRTC names ./absent.so, which cannot be loaded"],
    [{ CUDA_DOUBLE_DEVICES: "0", CUDA_VISIBLE_DEVICES: "" }, "NVIDIA's driver found no GPU"],
  ])("with %o, says what is missing", async ([settings, reason]) => {
    const { status, stderr } = await run("t.zeros([1]);", settings);
    expect(stderr).toContain(reason);
    expect(stderr).not.toMatch(/^ +at /m);
    expect(status).toBe(1);
  });

  it("is shown by doctor", async () => {
    const { stdout } = await tensorc(["doctor"], { env: cudaSettings() });
    expect(stdout).toMatch(/^CUDA +.*, sm_\d+, .*\nNVRTC +\d+\.\d+ \(.*\nNCCL +2\.\d+\.\d+ \(/m);
  });

  describe.skipIf(isRealGpu)("with 8 MiB", () => {
    const settings = { CUDA_DOUBLE_MEGABYTES: "8" };
    const mebibyte = `t.tensor(new Float32Array(2 ** 18).fill(turn))`;

    it("reuses the memory of dropped tensors, in a loop that never awaits", async () => {
      const { stdout, stderr } = await run(
        `const kept = [];
        for (let turn = 0; turn < 30; turn++) { const x = ${mebibyte}; if (turn % 10 === 3) kept.push(x); }
        console.log(kept.map((x) => x.dataSync().at(-1)));`,
        settings,
      );
      expect(stdout, stderr).toBe("[ 3, 13, 23 ]\n");
    });

    it("says what holds the memory when it runs out, and goes on once that is freed", async () => {
      const { stdout } = await run(
        `const kept = [];
        let turn = 0;
        try { for (;; turn++) kept.push(${mebibyte}); } catch (error) { console.log(error.message); }
        kept.pop().dispose();
        console.log(${mebibyte}.dataSync()[0]);`,
        settings,
      );
      expect(stdout).toMatch(/too big for memory: Emulated GPU 0 has 8 MiB, and tensors .* hold 8 MiB\n8\n$/);
    });
  });
});
