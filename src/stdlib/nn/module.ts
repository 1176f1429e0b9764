import { fail, isTracing, noteField, observed } from "../../compiler/trace/index.js";
import { describe, formatShape } from "../../runtime/arrays/format.js";
import type { TargetName } from "../../runtime/devices/device.js";
import { isPlainObject } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { astype, resplit } from "../creation.js";
import { differentiatedFrom, stopGradient } from "../grad.js";
import { copy } from "../indexing.js";
import { requireThat } from "../settings.js";
import { currentPass } from "./pass.js";
import { type Weight, declarationOf, overwrite, putInFields, standingIn, weightsIn } from "./weights.js";

export type NamedTensors = Record<string, Tensor>;

/**
 * A function with parameters. Those are the float tensors in its fields, and the parameters of the modules there.
 * @example
 * class Residual extends nn.Module {
 *   inner = nn.dense(4, 4);
 *   gain = nn.parameter(() => ones([4]));
 *   forward(x) {
 *     return add(x, mul(this.gain, this.inner.forward(x)));
 *   }
 * }
 * Object.keys(new Residual().parameters()).length; // 3
 */
export abstract class Module {
  private isTraining = false;

  constructor() {
    // So that compiled functions follow its fields.
    return observed(this, (key) => Object.hasOwn(this, key) && declarationOf(this, key));
  }

  abstract forward(...inputs: Tensor[]): Tensor;

  /** @internal The object whose fields name its parts. */
  get parts(): object {
    return this;
  }

  /** Whether dropout drops and `batchNorm` learns. It is true under `train`, and false under `evalModel`. */
  get training(): boolean {
    return currentPass()?.isTraining ?? this.isTraining;
  }

  /** Puts it and its modules in training mode, for calls of `forward`. A new module is in evaluation mode. */
  train(isTraining = true): this {
    weightsIn(this, (value) => {
      if (!(value instanceof Module)) return undefined;
      value.isTraining = isTraining;
      return value;
    });
    return this;
  }

  /** Puts it and its modules in evaluation mode. */
  eval(): this {
    return this.train(false);
  }

  /** The parameters as they are now, by names such as "0.weight". */
  parameters(): NamedTensors {
    return snapshotOf(weightsOf(this).filter(({ isTrained }) => isTrained));
  }

  /** The tensors that are not trained, such as running means, as they are now. */
  buffers(): NamedTensors {
    return snapshotOf(weightsOf(this).filter(({ isTrained }) => !isTrained));
  }

  /** Sets the parameters and buffers that are named. If any does not fit, none is changed. */
  setParameters(values: Readonly<NamedTensors>): void {
    refuseWhileTracing("setParameters");
    for (const { name, tensor } of weightsNamed("setParameters", this, values)) assign(tensor, values[name]);
  }

  /** Draws the parameters anew, and starts the buffers over. All ranks draw the same numbers. */
  resetParameters(): void {
    refuseWhileTracing("resetParameters");
    for (const { tensor, declaration } of weightsOf(this)) {
      const made = declaration?.make();
      if (made) assign(tensor, made);
    }
  }

  /** `forward` with these in place of its own parameters, as `grad` needs it. */
  apply(values: Readonly<NamedTensors>, ...inputs: Tensor[]): Tensor {
    const weights = weightsNamed("apply", this, values);
    const tensors = weights.map(({ name }) => values[name]);
    return standingIn(weights, tensors, () => this.forward(...inputs));
  }

  /** Moves its tensors to a device. */
  to(device: TargetName): this {
    refuseWhileTracing("to");
    for (const weight of weightsOf(this))
      if (weight.tensor.device !== device) putInFields(weight, weight.tensor.to(device));
    return this;
  }

  /** For `forward`: gives a buffer its next value. No gradient flows through that. */
  protected update(buffer: Tensor, value: Tensor): void {
    requireThat(buffer instanceof Tensor, "the first argument of a module's update", "a buffer", buffer);
    requireThat(value instanceof Tensor, "the second argument of a module's update", "a tensor", value);
    if (!isTracing())
      return String(value.shape) === String(buffer.shape) ? assign(buffer, value) : void buffer.set(value);
    const next = stopGradient(value);
    for (let target: Tensor | undefined = buffer; target; target = differentiatedFrom(target)) target.set(next);
  }
}

/** `visit` is shown the parts of each module. */
export function weightsOf(module: Module, visit?: (parts: object) => void): Weight[] {
  return weightsIn(module, (value) => {
    if (!(value instanceof Module)) return undefined;
    const { parts } = value;
    visit?.(parts);
    return parts;
  });
}

export function requireModule(value: unknown, what: string): void {
  requireThat(value instanceof Module, what, "a module, such as nn.sequential(…)", value);
}

function snapshotOf(weights: readonly Weight[]): NamedTensors {
  for (const { fields } of weights) noteField(...fields[0]);
  return Object.fromEntries(weights.map(({ name, tensor }) => [name, copy(tensor)]));
}

function refuseWhileTracing(method: string): void {
  if (isTracing()) fail(`a module's ${method} cannot be called inside a compiled function`);
}

function assign(target: Tensor, value: Tensor): void {
  const whole = value.split === null ? value : resplit(value, null);
  overwrite(target, (whole.dtype === target.dtype ? whole : astype(whole, target.dtype)).to(target.device));
}

function weightsNamed(caller: string, module: Module, values: Readonly<NamedTensors>): Weight[] {
  requireThat(isPlainObject(values), `the first argument of ${caller}`, "an object of tensors", values);
  const all = weightsOf(module);
  return Object.entries(values).map(([name, value]) => {
    const weight = all.find((one) => one.name === name);
    if (!weight)
      fail(`the model has no parameter ${describe(name)}`, `It has ${all.map((one) => one.name).join(", ")}.`);
    requireThat(value instanceof Tensor, `${describe(name)} in ${caller}`, "a tensor", value);
    const { shape } = weight.tensor;
    if (value.ndim !== shape.length || (!isTracing() && String(value.shape) !== String(shape))) {
      const found = isTracing() ? `${value.ndim} axes` : formatShape(value.shape);
      fail(`${describe(name)} must have shape ${formatShape(shape)}, but it has ${found}`);
    }
    return weight;
  });
}
