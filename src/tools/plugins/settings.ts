import { TensorcError } from "../../ir/error.js";
import { type TargetName, targetNames } from "../../runtime/devices/device.js";

/** The options of the plugins for `tsc` and for bundlers. */
export interface PluginOptions {
  /** The targets to include kernels for. By default `cpu` and `js`. */
  readonly targets?: readonly TargetName[];
  /** Whether to compile ahead of time where the signatures allow it. If false, a function compiles when it is called. */
  readonly prebuild?: boolean;
}

/** They come from JSON or plain JavaScript, so nothing has checked them. */
export function settingsOf({ targets = ["cpu", "js"], prebuild = true }: PluginOptions): Required<PluginOptions> {
  const given: unknown = targets;
  if (!Array.isArray(given) || given.length === 0 || !targets.every((name) => targetNames.includes(name))) {
    const choices = targetNames.join(", ");
    throw new TensorcError(`tensorc's "targets" must list some of ${choices}, but it is ${JSON.stringify(given)}`);
  }
  if (typeof prebuild !== "boolean") throw new TensorcError(`tensorc's "prebuild" must be true or false`);
  return { targets, prebuild };
}
