import type { Platform } from "./platform.js";

export const platform: Platform = {
  setting: () => undefined,
  memoryLimit: () => 2 ** 34,
  cachedText: (_kind, _key, make) => make(),
};
