/** Finds the device for a target's name. */
import { platform } from "#platform";
import type { DType } from "../../ir/dtype.js";
import { type SourcePosition, TensorcError } from "../../ir/error.js";
import { type Device, type TargetName, targetNames } from "../devices/device.js";
import { jsDevice } from "./js/device.js";

const opened = new Map<TargetName, Device | string>([["js", jsDevice]]);
let chosen: Device | undefined;
/** Whether the default device was asked for by name. */
let isNamed = false;

function open(name: TargetName): Device | string {
  if (!opened.has(name)) opened.set(name, platform.open(name));
  return opened.get(name) as Device | string;
}

/** A target that is asked for by name never falls back. */
export function deviceNamed(name: unknown): Device {
  if (!targetNames.includes(name as TargetName)) {
    throw new TensorcError(`there is no target "${String(name)}"; the targets are ${targetNames.join(", ")}`);
  }
  const device = open(name as TargetName);
  if (typeof device === "string") throw new TensorcError(`the target "${String(name)}" is not available: ${device}`);
  return device;
}

export function defaultDevice(): Device {
  if (chosen) return chosen;
  const named = platform.setting("TENSORC_TARGET");
  isNamed = named !== undefined;
  const device = named === undefined ? open(platform.preferredTarget) : deviceNamed(named);
  if (typeof device !== "string") return (chosen = device);
  console.warn(`tensorc: using the slower "js" target in place of "${platform.preferredTarget}": ${device}`);
  return (chosen = jsDevice);
}

export const deviceOrDefault = (name: unknown): Device => (name === undefined ? defaultDevice() : deviceNamed(name));

/**
 * Sets the device on which tensors are made when no `device` is given.
 * @example
 * setDefaultDevice("js");
 */
export function setDefaultDevice(name: TargetName): void {
  chosen = deviceNamed(name);
  isNamed = true;
}

/** @internal Makes the best of a bundle's GPU targets the default device, if it is there and no default is in use yet. */
export function preferTargets(targets: readonly TargetName[]): void | Promise<void> {
  const { bestTarget } = platform;
  const isFree = (): boolean => chosen === undefined && platform.setting("TENSORC_TARGET") === undefined;
  const take = (isThere: boolean): void => {
    const device = isThere && isFree() && open(bestTarget.name);
    if (typeof device === "object") chosen = device;
  };
  if (!isFree() || !targets.includes(bestTarget.name)) return;
  return bestTarget.isThere ? bestTarget.isThere().then(take) : take(true);
}

/** The best of `targets` that this machine has, to stand in for a default device that nobody asked for. */
export function standInFor(device: Device, targets: readonly string[]): Device | undefined {
  if (isNamed || device !== defaultDevice()) return undefined;
  for (const name of targetNames.filter((candidate) => targets.includes(candidate))) {
    const opened = open(name);
    if (typeof opened !== "string") return opened;
  }
  return undefined;
}

let limit: number | undefined;

/** Like `device.allocate`, but a request that cannot be met is refused in the user's terms. */
export function allocate(device: Device, bytes: number): ReturnType<Device["allocate"]> {
  const refuse = (why: string): TensorcError =>
    new TensorcError(`a tensor of ${gigabytes(bytes)} is too big for memory: ${why}`);
  if (!(bytes <= (limit ??= platform.memoryLimit()))) throw refuse(`this machine has ${gigabytes(limit)}`);
  try {
    return device.allocate(bytes);
  } catch (error) {
    throw error instanceof RangeError ? refuse(error.message) : error;
  }
}

const gigabytes = (bytes: number): string => `${Number((bytes / 2 ** 30).toPrecision(3))} GiB`;

export function checkDTypeOn(
  { name, lacks }: Pick<Device, "name" | "lacks">,
  dtype: DType,
  position?: SourcePosition,
): void {
  if (!lacks?.includes(dtype)) return;
  const narrower = dtype === "float64" ? "float32" : "complex64";
  const hint = `Use ${narrower}, by the dtype option or astype(x, "${narrower}"), or run this part on another device with x.to("cpu").`;
  throw new TensorcError(`${name} has no ${dtype}`, position, hint);
}
