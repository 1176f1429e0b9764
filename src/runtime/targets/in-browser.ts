import type { AvailableTargets } from "./available.js";
import { WebGpuDevice, adapterOf } from "./webgpu/device.js";

const findGpu = (): GPU | undefined => (globalThis as { navigator?: { gpu?: GPU } }).navigator?.gpu;

export const available: AvailableTargets = {
  preferredTarget: "js",
  bestTarget: {
    name: "webgpu",
    isThere: async () =>
      Boolean(
        await findGpu()
          ?.requestAdapter()
          .catch(() => null),
      ),
  },
  open(name) {
    if (name !== "webgpu") return "it runs only under Node";
    const gpu = findGpu();
    return gpu
      ? new WebGpuDevice(adapterOf(gpu))
      : "there is no navigator.gpu, which needs a recent browser and a page from HTTPS or localhost";
  },
};
