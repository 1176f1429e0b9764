/** The back end for each variant of each target. A device names the variant that suits it. */
import type { Backend } from "./backend.js";
import { loopsOnCores } from "./blocked/loops.js";
import { type Machine, machines } from "./blocked/machine.js";
import { scheduleBlocked } from "./blocked/schedule.js";
import { printCuda } from "./c-style/cuda-module.js";
import { printJavaScript } from "./c-style/javascript.js";
import { loopsOnGpu } from "./grid/loops.js";
import { type Gpu, gpus } from "./grid/machine.js";
import { scheduleGrid } from "./grid/schedule.js";
import { printLlvm } from "./llvm/module.js";
import { printWgsl } from "./wgsl/module.js";

const onCores = (machine: Machine, print: Backend["print"]): Backend => ({
  schedule: scheduleBlocked(machine),
  loops: loopsOnCores(machine),
  print,
});

const native = (machine: Machine): Backend => onCores(machine, (kernels) => printLlvm(kernels, machine));

const onGpu = (gpu: Gpu, print: Backend["print"]): Backend => ({
  schedule: scheduleGrid(gpu),
  loops: loopsOnGpu(gpu),
  print,
  isGpu: true,
});

export const backends: Readonly<Record<string, Readonly<Record<string, Backend>>>> = {
  cpu: {
    avx512: native(machines.avx512),
    avx2: native(machines.avx2),
    neon: native(machines.neon),
    sse: native(machines.sse),
  },
  cuda: { cuda: onGpu(gpus.cuda, printCuda) },
  webgpu: { webgpu: onGpu(gpus.webgpu, printWgsl) },
  js: { js: onCores(machines.js, printJavaScript) },
};
