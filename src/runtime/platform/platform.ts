import type { Device, TargetName } from "../devices/device.js";
import type { Group } from "../ranks/group.js";

/** What differs between Node and browsers. `#platform` is the one that fits. */
export interface Platform {
  /** The target to use when none is named. */
  readonly preferredTarget: TargetName;
  /** A better one, for a bundle that holds it. `isThere` is for one that opens even where it cannot run. */
  readonly bestTarget: { readonly name: TargetName; readonly isThere?: () => Promise<boolean> };
  setting(name: string): string | undefined;
  /** Opens a device other than `js`, or says what is missing. */
  open(name: TargetName): Device | string;
  /** All ranks of the job, if this process is one of several. */
  joinJob(): Group | undefined;
  /** The most bytes that one array could have. */
  memoryLimit(): number;
  /** The text of a raw DEFLATE stream in base 64. Only the `cpu` target needs it. */
  inflate?(deflated: string): string;
  /** What `make` gives, from the disk cache where there is one. */
  cachedText(kind: string, key: readonly string[], make: () => string): string;
}
