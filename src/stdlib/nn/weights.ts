/** The tensors in a module's fields: how they are declared, found and stood in for. */
import { TracedTensor, isTracing, unobserved } from "../../compiler/trace/index.js";
import { isFloat } from "../../ir/dtype.js";
import { isPlainObject, withoutOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { requireThat } from "../settings.js";

interface Declaration {
  readonly make: () => Tensor;
  readonly isTrained: boolean;
}

const declarations = new WeakMap<Tensor, Declaration>();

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

/** A field keeps its declaration when it is given a plain tensor, so a buffer stays one. */
const fieldDeclarations = new WeakMap<object, Map<string, Declaration>>();

/** The declaration of a field, which is remembered from now on. */
export function declarationOf(owner: object, key: string): Declaration | undefined {
  const own = declarations.get(Reflect.get(owner, key) as Tensor);
  const remembered = fieldDeclarations.get(owner)?.get(key);
  if (own && own !== remembered)
    fieldDeclarations.set(owner, (fieldDeclarations.get(owner) ?? new Map<string, Declaration>()).set(key, own));
  return own ?? remembered;
}

/** A parameter or a buffer. One that stands in several fields has the name of the first. */
export interface Weight {
  readonly name: string;
  readonly tensor: Tensor;
  readonly isTrained: boolean;
  readonly declaration: Declaration | undefined;
  /** The parts of the nearest module round it. */
  readonly holder: object;
  readonly fields: (readonly [owner: object, key: string])[];
}

/** `partsOf` gives the object whose fields are a module's parts, and nothing for what is no module. */
export function weightsIn(root: object, partsOf: (value: object) => object | undefined): Weight[] {
  const weights = new Map<Tensor, Weight>();
  const seen = new Set<object>();
  const add = (tensor: Tensor, name: string, holder: object, owner: object, key: string): void => {
    // One that `forward` left behind when it was traced has no elements.
    if (tensor instanceof TracedTensor && !isTracing()) return;
    const declaration = declarationOf(owner, key);
    const isTrained = isFloat(tensor.dtype) && declaration?.isTrained !== false;
    const weight = weights.get(tensor) ?? { name, tensor, isTrained, declaration, holder, fields: [] };
    weight.fields.push([owner, key]);
    weights.set(tensor, weight);
  };
  const visit = (value: object, prefix: string, outer: object): void => {
    const parts = partsOf(value);
    const owner = parts ? unobserved(parts) : Array.isArray(value) || isPlainObject(value) ? value : undefined;
    if (!owner || seen.has(owner)) return;
    seen.add(owner);
    forEachObjectIn(owner, (field, key) => {
      if (field instanceof Tensor) add(field, prefix + key, parts ?? outer, owner, key);
      else visit(field, `${prefix}${key}.`, parts ?? outer);
    });
  };
  visit(root, "", root);
  return [...weights.values()];
}

/** A model is searched at every step, so a long array of numbers or words must be quick to pass. */
function forEachObjectIn(owner: object, action: (field: object, key: string) => void): void {
  const offer = (field: unknown, key: string | number): void => {
    if (typeof field === "object" && field !== null) action(field, String(key));
  };
  if (Array.isArray(owner)) owner.forEach(offer);
  else for (const key of Object.keys(owner)) offer((owner as Record<string, unknown>)[key], key);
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
