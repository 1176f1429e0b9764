import { WebGpuDevice, adapterOf } from "../webgpu/device.js";
import type { Platform } from "./platform.js";

export const platform: Platform = {
  preferredTarget: "js",
  setting: () => undefined,
  open(name) {
    if (name !== "webgpu") return "it runs only under Node";
    const gpu = (globalThis as { navigator?: { gpu?: GPU } }).navigator?.gpu;
    return gpu
      ? new WebGpuDevice(adapterOf(gpu))
      : "there is no navigator.gpu, which needs a recent browser and a page from HTTPS or localhost";
  },
  joinJob: () => undefined,
  memoryLimit: () => 2 ** 34,
  cachedText: (_kind, _key, make) => make(),
};
