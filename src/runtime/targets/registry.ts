/** Finds the device for a target's name. */
import { platform } from "#platform";
import { available } from "#targets";
import { TensorcError } from "../../ir/error.js";
import { type Device, type TargetName, targetNames } from "../devices/device.js";
import { jsDevice } from "./js/device.js";

const opened = new Map<TargetName, Device | string>([["js", jsDevice]]);
let chosen: Device | undefined;
/** Whether the default device was asked for by name. */
let isNamed = false;

function open(name: TargetName): Device | string {
  if (!opened.has(name)) opened.set(name, available.open(name));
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
  const device = named === undefined ? open(available.preferredTarget) : deviceNamed(named);
  if (typeof device !== "string") return (chosen = device);
  console.warn(`tensorc: using the slower "js" target in place of "${available.preferredTarget}": ${device}`);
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
  const { bestTarget } = available;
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
