import type { Platform } from "./platform.js";

export const platform: Platform = {
  preferredTarget: "js",
  setting: () => undefined,
  open: () => "it runs only under Node",
  joinJob: () => undefined,
  memoryLimit: () => 2 ** 34,
  cachedText: (_kind, _key, make) => make(),
};
