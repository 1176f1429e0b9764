import { totalmem } from "node:os";

let limit: number | undefined;

/** The memory of the machine, or of the process's cgroup if that is less. */
export function memoryLimit(): number {
  return (limit ??= Math.min(totalmem(), process.constrainedMemory() || Infinity));
}
