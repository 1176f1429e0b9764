import type { Device } from "../devices/device.js";
import type { AvailableTargets } from "./available.js";
import { openCpu } from "./cpu/device.js";
import { openCuda } from "./cuda/device.js";
import { openDawn } from "./webgpu/dawn.js";

const OPENERS: Readonly<Record<string, () => Device | string>> = {
  cpu: () => openCpu() ?? "it needs libLLVM 14 or later, which was not found; `tensorc doctor` says how to install it",
  cuda: openCuda,
  webgpu: openDawn,
};

export const available: AvailableTargets = {
  preferredTarget: "cpu",
  bestTarget: { name: "cuda" },
  open: (name) => OPENERS[name](),
};
