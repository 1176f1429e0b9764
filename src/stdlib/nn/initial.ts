/** The values with which layers start. They are PyTorch's. */
import type { TargetName } from "../../runtime/devices/device.js";
import { checkOptions } from "../../runtime/tensors/options.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { mul, sub } from "../operators.js";
import { random } from "../random/index.js";
import { requireThat } from "../settings.js";
import { parameter } from "./weights.js";

export interface LayerOptions {
  readonly dtype?: "float32" | "float64";
  readonly device?: TargetName;
}

/** Checks a layer's options, and gives those with which its tensors are made. */
export function creationOf(caller: string, options: LayerOptions, more: readonly string[] = []): LayerOptions {
  checkOptions(caller, options, [...more, "dtype", "device"]);
  const { dtype = "float32", device } = options;
  requireThat(["float32", "float64"].includes(dtype), `the dtype of ${caller}`, "float32 or float64", dtype);
  return { dtype, device };
}

/** Uniform within ±1 / √inputs, so that the outputs' spread does not depend on the number of inputs. */
export const uniformParameter = (shape: readonly number[], inputs: number, creation: LayerOptions): Tensor =>
  parameter(() => mul(sub(random(shape, creation), 0.5), 2 / Math.sqrt(inputs)));
