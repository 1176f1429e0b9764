/** What a GPU's runtime needs to know to launch a kernel. */
import type { ScalarType } from "../../ir/dtype.js";
import { type Variable, constantOf } from "../../ir/expr.js";
import type { Kernel } from "../../ir/kernel.js";

export interface KernelLayout {
  readonly writes: readonly boolean[];
  readonly scalars: readonly ScalarType[];
  readonly stages: readonly { entry: string; threads: number; groups: number | { scalar: number } }[];
}

/** The name of the function for a stage. */
export const entryOf = ({ name, stages }: Kernel, stage: number): string =>
  stages.length === 1 ? name : `${name}_S${stage}_${stages[stage].name}`;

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
