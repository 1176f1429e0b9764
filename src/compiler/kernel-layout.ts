/** Reads off a kernel what a GPU's runtime needs to know to launch it. */
import { entryOf } from "../backends/backend.js";
import { type Variable, constantOf } from "../ir/expr.js";
import type { Kernel } from "../ir/kernel.js";
import type { KernelLayout } from "../runtime/devices/device.js";

export function layoutOf(kernel: Kernel): KernelLayout {
  return {
    writes: kernel.arrays.map(({ written }) => written),
    scalars: kernel.scalars.map(({ type }) => type),
    stages: kernel.stages.map(({ tasks, workgroup }, at) => ({
      entry: entryOf(kernel, at),
      threads: workgroup?.size ?? 1,
      groups: constantOf(tasks) ?? { scalar: kernel.scalars.indexOf(tasks as Variable) },
    })),
  };
}
