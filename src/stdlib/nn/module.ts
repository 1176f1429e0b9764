import { fail, isTracing } from "../../compiler/trace/index.js";
import { describe, formatShape } from "../../runtime/arrays/format.js";
import type { TargetName } from "../../runtime/devices/device.js";
import { isPlainObject } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { astype, resplit } from "../creation.js";
import { copy } from "../indexing.js";
import { requireThat } from "../settings.js";
import { currentPass } from "./pass.js";
import { type Weight, declarations, overwrite, putInFields, standingIn, weightsIn } from "./weights.js";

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
    for (const { tensor } of weightsOf(this)) {
      const made = declarations.get(tensor)?.make();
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
    for (const weight of weightsOf(this).filter(({ tensor }) => tensor.device !== device)) {
      const [moved, declaration] = [weight.tensor.to(device), declarations.get(weight.tensor)];
      if (declaration) declarations.set(moved, declaration);
      putInFields(weight, moved);
    }
    return this;
  }

  /** For `forward`: gives a buffer its next value. Compiled functions other than `train`'s leave it as it is. */
  protected update(buffer: Tensor, value: Tensor): void {
    if (isTracing()) currentPass()?.updates.set(buffer, astype(value, buffer.dtype));
    else assign(buffer, value);
  }
}

export const weightsOf = (module: Module): Weight[] =>
  weightsIn(module, (value) => (value instanceof Module ? value.parts : undefined));

export function requireModule(value: unknown, what: string): void {
  requireThat(value instanceof Module, what, "a module, such as nn.sequential(…)", value);
}

const snapshotOf = (weights: readonly Weight[]): NamedTensors =>
  Object.fromEntries(weights.map(({ name, tensor }) => [name, copy(tensor)]));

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
