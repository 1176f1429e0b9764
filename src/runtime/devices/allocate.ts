/** Refuses, in the user's terms, a tensor that a device cannot hold. */
import { platform } from "#platform";
import type { DType } from "../../ir/dtype.js";
import { type SourcePosition, TensorcError } from "../../ir/error.js";
import type { Device } from "./device.js";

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
