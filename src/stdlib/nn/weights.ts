/** The tensors in a module's fields: how they are declared, found and stood in for. */
import { isFloat } from "../../ir/dtype.js";
import { isPlainObject, withoutOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { requireThat } from "../settings.js";

interface Declaration {
  readonly make: () => Tensor;
  readonly isTrained: boolean;
}

export const declarations = new WeakMap<Tensor, Declaration>();

function declare(caller: string, declaration: Declaration): Tensor {
  const { make } = declaration;
  requireThat(typeof make === "function", `the argument of ${caller}`, "a function that makes a tensor", make);
  const made = make();
  requireThat(made instanceof Tensor, `what the function of ${caller} returns`, "a tensor", made);
  const own = made.held();
  declarations.set(own, declaration);
  return own;
}

/**
 * A tensor to be trained, for a field of a module. `resetParameters` calls `make` again.
 * @example nn.parameter(() => zeros([3])).shape // [3]
 */
export const parameter = withoutOptions("nn.parameter", (make: () => Tensor): Tensor =>
  declare("nn.parameter", { make, isTrained: true }),
);

/**
 * A tensor for a field of a module that is saved with it, but not trained.
 * @example nn.buffer(() => ones([3])).shape // [3]
 */
export const buffer = withoutOptions("nn.buffer", (make: () => Tensor): Tensor =>
  declare("nn.buffer", { make, isTrained: false }),
);

/** A parameter or a buffer. One that stands in several fields has the name of the first. */
export interface Weight {
  readonly name: string;
  readonly tensor: Tensor;
  readonly isTrained: boolean;
  readonly fields: (readonly [owner: object, key: string])[];
}

/** `partsOf` gives the object whose fields are a module's parts, and nothing for what is no module. */
export function weightsIn(root: object, partsOf: (value: unknown) => object | undefined): Weight[] {
  const weights = new Map<Tensor, Weight>();
  const seen = new Set<object>();
  const visit = (value: unknown, prefix: string): void => {
    const owner = partsOf(value) ?? (Array.isArray(value) || isPlainObject(value) ? value : undefined);
    if (!owner || seen.has(owner)) return;
    seen.add(owner);
    for (const [key, field] of Object.entries(owner) as [string, unknown][]) {
      if (!(field instanceof Tensor)) visit(field, `${prefix}${key}.`);
      else if (!weights.get(field)?.fields.push([owner, key])) {
        const isTrained = isFloat(field.dtype) && declarations.get(field)?.isTrained !== false;
        weights.set(field, { name: prefix + key, tensor: field, isTrained, fields: [[owner, key]] });
      }
    }
  };
  visit(root, "");
  return [...weights.values()];
}

export function putInFields({ fields }: Weight, tensor: Tensor): void {
  for (const [owner, key] of fields) Reflect.set(owner, key, tensor);
}

/** Runs `action` with other tensors in the fields of these weights. */
export function standingIn<T>(weights: readonly Weight[], tensors: readonly Tensor[], action: () => T): T {
  weights.forEach((weight, at) => putInFields(weight, tensors[at]));
  try {
    return action();
  } finally {
    for (const weight of weights) putInFields(weight, weight.tensor);
  }
}

/** Gives `target` the elements of `source`, which is used up. */
export function overwrite(target: Tensor, source: Tensor): void {
  target.adopt(source);
  source.dispose();
}
