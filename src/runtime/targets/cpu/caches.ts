import { readFileSync } from "node:fs";

/** The bytes of a core's second-level cache, where the system says. */
export function secondLevelCacheBytes(): number | undefined {
  try {
    const kibibytes = /^(\d+)K/.exec(readFileSync("/sys/devices/system/cpu/cpu0/cache/index2/size", "utf8"))?.[1];
    // Beyond this it is shared among several cores.
    return kibibytes ? Math.min(Math.max(Number(kibibytes), 256), 2048) * 1024 : undefined;
  } catch {
    return undefined;
  }
}
