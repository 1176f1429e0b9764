import { inflateRawSync } from "node:zlib";
import { cached } from "../cache/disk-cache.js";
import type { Device } from "../devices/device.js";
import { joinJob } from "../ranks/mpi/join.js";
import { openCpu } from "../targets/cpu/device.js";
import { memoryLimit } from "../targets/cpu/memory.js";
import { openCuda } from "../targets/cuda/device.js";
import { openDawn } from "../targets/webgpu/dawn.js";
import type { Platform } from "./platform.js";

const OPENERS: Readonly<Record<string, () => Device | string>> = {
  cpu: () => openCpu() ?? "it needs libLLVM 14 or later, which was not found; `tensorc doctor` says how to install it",
  cuda: openCuda,
  webgpu: openDawn,
};

export const platform: Platform = {
  preferredTarget: "cpu",
  bestTarget: { name: "cuda" },
  setting: (name) => process.env[name] || undefined,
  open: (name) => OPENERS[name](),
  joinJob,
  memoryLimit,
  inflate: (deflated) => inflateRawSync(Buffer.from(deflated, "base64")).toString(),
  cachedText: (kind, key, make) => new TextDecoder().decode(cached(kind, key, () => new TextEncoder().encode(make()))),
};
