import { openCpu } from "../cpu/device.js";
import { memoryLimit } from "../cpu/memory.js";
import { cached } from "../disk-cache.js";
import { joinJob } from "../mpi/join.js";
import type { Platform } from "./platform.js";

export const platform: Platform = {
  preferredTarget: "cpu",
  setting: (name) => process.env[name] || undefined,
  open: () => openCpu() ?? "it needs libLLVM 14 or later, which was not found; `tensorc doctor` says how to install it",
  joinJob,
  memoryLimit,
  cachedText: (kind, key, make) => new TextDecoder().decode(cached(kind, key, () => new TextEncoder().encode(make()))),
};
