import type { Device, TargetName } from "../devices/device.js";

/** The targets that Node or a browser offers. `#targets` is the one that fits. */
export interface AvailableTargets {
  /** The target to use when none is named. */
  readonly preferredTarget: TargetName;
  /** A better one, for a bundle that holds it. `isThere` is for one that opens even where it cannot run. */
  readonly bestTarget: { readonly name: TargetName; readonly isThere?: () => Promise<boolean> };
  /** Opens a device other than `js`, or says what is missing. */
  open(name: TargetName): Device | string;
}
