/** Compiles a module of CUDA C++, loads it, and launches its kernels. */
import type { ScalarType } from "../../../ir/dtype.js";
import { TensorcError } from "../../../ir/error.js";
import { cached } from "../../cache/disk-cache.js";
import type { KernelLayout, KernelModule, LoadedKernel } from "../../devices/device.js";
import { counters } from "../../system/counters.js";
import { allocateNative } from "../cpu/memory.js";
import { type Handle, written } from "./checked.js";
import type { Gpu } from "./gpu.js";
import type { CudaStorage } from "./memory.js";
import type { Nvrtc } from "./nvrtc.js";

const MAX_GROUPS = 2 ** 31 - 1;
const SLOT_BYTES = 8;

/** A module is never unloaded, so programs that are compiled again share theirs. */
const modules = new Map<string, Handle>();

export function loadKernels(
  gpu: Gpu,
  nvrtc: Nvrtc,
  { source, layouts = [] }: KernelModule,
): LoadedKernel<CudaStorage>[] {
  if (layouts.length === 0) return [];
  if (!modules.has(source)) {
    const image = cached("cuda", [nvrtc.path, nvrtc.version, String(gpu.architecture), source], () => {
      counters.kernelsCompiled += layouts.length;
      return nvrtc.compile(source, gpu.architecture).image;
    });
    modules.set(
      source,
      written((out) => gpu.driver.moduleLoadData(out, image)),
    );
  }
  return layouts.map((layout) => launcher(gpu, modules.get(source) as Handle, layout));
}

/** The driver takes a pointer to each parameter, and has copied their values by the time it returns. */
function launcher({ driver, stream }: Gpu, module: Handle, layout: KernelLayout): LoadedKernel<CudaStorage> {
  const count = layout.writes.length + layout.scalars.length;
  const { buffer, byteOffset, address } = allocateNative(2 * count * SLOT_BYTES);
  const values = new DataView(buffer, byteOffset, count * SLOT_BYTES);
  const pointers = new BigInt64Array(buffer, byteOffset + count * SLOT_BYTES, count);
  for (let at = 0; at < count; at++) pointers[at] = BigInt(address + at * SLOT_BYTES);
  const stages = layout.stages.map((stage) => ({
    ...stage,
    kernel: written<Handle>((out) => driver.moduleGetFunction(out, module, stage.entry)),
  }));

  return (arrays, scalars) => {
    arrays.forEach((array, at) => setSlot(values, at, "index", array.address));
    scalars.forEach((scalar, at) => setSlot(values, arrays.length + at, layout.scalars[at], scalar));
    for (const { kernel, groups, threads } of stages) {
      const blocks = typeof groups === "number" ? groups : scalars[groups.scalar];
      if (blocks > MAX_GROUPS)
        throw new TensorcError(`this call needs ${blocks} blocks, but CUDA allows ${MAX_GROUPS}`);
      if (blocks > 0) driver.launchKernel(kernel, blocks, 1, 1, threads, 1, 1, 0, stream, pointers, null);
    }
  };
}

/** A narrow integer is the first bytes of a wide one, as every host of CUDA is little-endian. */
function setSlot(slots: DataView, at: number, type: ScalarType, value: number): void {
  if (type === "float32") slots.setFloat32(at * SLOT_BYTES, value, true);
  else if (type === "float64") slots.setFloat64(at * SLOT_BYTES, value, true);
  else slots.setBigInt64(at * SLOT_BYTES, BigInt(value), true);
}
