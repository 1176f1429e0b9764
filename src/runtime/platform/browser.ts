import { WebGpuDevice, adapterOf } from "../targets/webgpu/device.js";
import type { Platform } from "./platform.js";

const findGpu = (): GPU | undefined => (globalThis as { navigator?: { gpu?: GPU } }).navigator?.gpu;

export const platform: Platform = {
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
  setting: () => undefined,
  open(name) {
    if (name !== "webgpu") return "it runs only under Node";
    const gpu = findGpu();
    return gpu
      ? new WebGpuDevice(adapterOf(gpu))
      : "there is no navigator.gpu, which needs a recent browser and a page from HTTPS or localhost";
  },
  joinJob: () => undefined,
  memoryLimit: () => 2 ** 34,
  cachedText: (_kind, _key, make) => make(),
};
