/** The back end for each variant of each target. A device names the variant that suits it. */
import type { Backend } from "./backend.js";
import { type Machine, machines } from "./blocked/machine.js";
import { scheduleBlocked } from "./blocked/schedule.js";
import { printCuda } from "./c-style/cuda-module.js";
import { printJavaScript } from "./c-style/javascript.js";
import { gpus } from "./grid/machine.js";
import { scheduleGrid } from "./grid/schedule.js";
import { printLlvm } from "./llvm/module.js";
import { printWgsl } from "./wgsl/module.js";

const native = (machine: Machine): Backend => ({
  schedule: scheduleBlocked(machine),
  print: (kernels) => printLlvm(kernels, machine),
});

export const backends: Readonly<Record<string, Readonly<Record<string, Backend>>>> = {
  cpu: {
    avx512: native(machines.avx512),
    avx2: native(machines.avx2),
    neon: native(machines.neon),
    sse: native(machines.sse),
  },
  cuda: { cuda: { schedule: scheduleGrid(gpus.cuda), print: printCuda, isGpu: true } },
  webgpu: { webgpu: { schedule: scheduleGrid(gpus.webgpu), print: printWgsl, isGpu: true } },
  js: { js: { schedule: scheduleBlocked(machines.js), print: printJavaScript } },
};
