/** The `cuda` target. Launches return at once, and a read waits for the stream. */
import { TensorcError } from "../../../ir/error.js";
import type { Device, KernelModule, LoadedKernel, RemoteMemory } from "../../devices/device.js";
import { type Gpu, findGpu } from "./gpu.js";
import { loadKernels } from "./kernels.js";
import { type CudaStorage, GpuMemory } from "./memory.js";
import { ncclCollectives } from "./nccl-collectives.js";
import { linkOf } from "./nccl.js";
import { type Nvrtc, findNvrtc, reaches } from "./nvrtc.js";
import { Staging } from "./staging.js";

const THREADS_PER_MULTIPROCESSOR = 1024;

class CudaDevice implements Device<CudaStorage> {
  readonly name = "cuda";
  readonly variant = "cuda";
  readonly threads: number;
  readonly remote: RemoteMemory<CudaStorage>;
  readonly #memory: GpuMemory;

  constructor(
    private readonly gpu: Gpu,
    private readonly nvrtc: Nvrtc,
  ) {
    const { driver, stream } = gpu;
    const staging = new Staging(gpu);
    this.threads = gpu.multiprocessors * THREADS_PER_MULTIPROCESSOR;
    this.#memory = new GpuMemory(gpu);
    this.remote = {
      isAsynchronous: false,
      write({ address }, bytes) {
        if (bytes.length > 0) gpu.copyPageable(() => driver.copyToDevice(address, bytes, bytes.length, stream));
      },
      read({ address }, length) {
        const bytes = new Uint8Array(length);
        gpu.copyPageable(() => length > 0 && driver.copyToHost(bytes, address, length, stream));
        return bytes;
      },
      copy(from, to, length) {
        if (length > 0) driver.copyOnDevice(to.address, from.address, length, stream);
      },
      wait: () => gpu.finish(),
      collective(name, site, parts, numbersOf) {
        const link = name in ncclCollectives ? linkOf(gpu, site) : undefined;
        const started = link && ncclCollectives[name]?.(link, site, parts, numbersOf);
        return started ?? staging.collective(name, site, parts, numbersOf);
      },
    };
  }

  allocate(bytes: number): CudaStorage {
    return this.#memory.take(bytes);
  }

  recycle(storage: CudaStorage): void {
    this.#memory.give(storage);
  }

  bytesOf(): never {
    throw new TensorcError(
      "the elements of a tensor on cuda are not on the host",
      undefined,
      "Read them with x.data().",
    );
  }

  load(module: KernelModule): LoadedKernel<CudaStorage>[] {
    return loadKernels(this.gpu, this.nvrtc, module);
  }
}

export function openCuda(): Device | string {
  const gpu = findGpu();
  if (typeof gpu === "string") return gpu;
  const [major] = gpu.cudaVersion;
  const nvrtc = findNvrtc(gpu);
  if (nvrtc && reaches(nvrtc, gpu)) return new CudaDevice(gpu, nvrtc);
  if (nvrtc)
    return `NVRTC ${nvrtc.version} is too new for ${gpu.name} (sm_${gpu.architecture}); NVRTC 12 goes back to sm_50: pip install nvidia-cuda-nvrtc-cu12`;
  return `it needs NVRTC for CUDA 12 or later, up to the driver's ${major}, which was not found; \`tensorc doctor\` says how to install it`;
}
