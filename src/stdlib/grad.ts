/** Derivatives. */
import { compiled, signatureOf } from "../compiler/compiled.js";
import {
  TracedNumber,
  type TracedTensor,
  asTensor,
  check,
  compute,
  copyOf,
  defineScalarOp,
  fail,
  message,
  op,
  productOf,
  traced,
  typeRule,
  withGradients,
} from "../compiler/trace/index.js";
import { isFloat } from "../ir/dtype.js";
import { describe } from "../runtime/arrays/format.js";
import { defaultFloat } from "../runtime/tensors/default-float.js";
import { withoutOptions } from "../runtime/tensors/options.js";
import { Tensor } from "../runtime/tensors/tensor.js";
import { type Unary, elementwise } from "./elementwise.js";
import { mapTensors, tensorsIn, withTensors } from "./tree.js";

type Differentiable<X, Rest extends unknown[]> = (x: X, ...rest: Rest) => Tensor;

const originals = new WeakMap<Tensor, Tensor>();

/** A function under `grad` gets copies of the tensors in its first argument. This gives the original of one. */
export const differentiatedFrom = (copy: Tensor): Tensor | undefined => originals.get(copy);

/** Records `fn` on `given`, and then its backward pass. */
export function recordGradient<X>(caller: string, fn: (x: X) => unknown, given: X): [value: Tensor, gradient: X] {
  const isNumber = typeof given === "number" || given instanceof TracedNumber;
  // Copies, so that the same tensor counts as a constant where `fn` closes over it.
  const x = mapTensors((isNumber ? asTensor(given, caller, defaultFloat()) : given) as X, (tensor, path) => {
    if (!isFloat(tensor.dtype)) {
      const problem = `${path ? `${path.replace(/^\./, "")} in ` : ""}its first argument is ${tensor.dtype}`;
      fail(`${caller} differentiates by float32 or float64 tensors, but ${problem}`, "Pass it as a later argument.");
    }
    const original = traced(tensor);
    const copy = compute(original.sizes, (at) => original.element(at));
    copy.value.name = original.value.name;
    originals.set(copy, original);
    return copy;
  });
  const inputs = tensorsIn(x).map((input) => traced(input));
  if (inputs.length === 0) fail(`${caller} needs tensors in its first argument, but that is ${describe(given)}`);

  // `fn` may change the members of what it is given.
  const outline = mapTensors(x, copyOf);
  const [value, gradients] = withGradients(inputs, () => oneElement(caller, fn(x)));
  return [copyOf(value), withTensors(outline, gradients)];
}

function oneElement(caller: string, result: unknown): TracedTensor {
  if (!(result instanceof Tensor && isFloat(result.dtype))) {
    const found = result instanceof Tensor ? `one of ${result.dtype}` : describe(result);
    fail(`${caller} needs a function that returns a float32 or float64 tensor, but it returns ${found}`);
  }
  const value = traced(result);
  const text = message`${caller} needs a function that returns one element, but its result has shape ${value.sizes}`;
  check(op.equal(productOf(value.sizes), 1), text, "Take its sum or its mean.");
  return value;
}

function derived<X, Rest extends unknown[], Result>(
  name: string,
  fn: Differentiable<X, Rest>,
  pick: (both: [Tensor, X]) => Result,
): (x: X, ...rest: Rest) => Result {
  if (typeof fn !== "function") fail(`${name} takes a function, but was given ${describe(fn)}`);
  const signature = { parameters: [], ...signatureOf(fn), name: `${name}(${fn.name})`, result: undefined };
  const run = (x: X, ...rest: Rest): Result => pick(recordGradient(name, (own) => fn(own, ...rest), x));
  return compiled(run, signature, { specializes: true });
}

/**
 * The derivative of a function by its first argument: a tensor, or arrays and objects of them. The function must
 * return one element. The result is compiled, and may be differentiated again.
 * @example grad((x: Tensor) => sum(mul(x, x)))(tensor([1, 2])) // [2, 4]
 */
export const grad = withoutOptions(
  "grad",
  <X, Rest extends unknown[]>(fn: Differentiable<X, Rest>): ((x: X, ...rest: Rest) => X) => {
    return derived("grad", fn, ([, gradient]) => gradient);
  },
);

/**
 * Like `grad`, but the result gives the function's value too, from the same pass.
 * @example valueAndGrad((x: Tensor) => sum(mul(x, x)))(tensor([1, 2]))[0] // 5
 */
export const valueAndGrad = withoutOptions(
  "valueAndGrad",
  <X, Rest extends unknown[]>(fn: Differentiable<X, Rest>): ((x: X, ...rest: Rest) => [value: Tensor, gradient: X]) => {
    return derived("valueAndGrad", fn, (both) => both);
  },
);

/**
 * The same elements, which count as constants under `grad`.
 * @example grad((x: Tensor) => sum(mul(x, stopGradient(x))))(tensor([1, 2])) // [1, 2]
 */
export const stopGradient = elementwise<Unary>(
  defineScalarOp({
    name: "stopGradient",
    arity: 1,
    type: typeRule.anyType,
    cost: 0,
    simplify: (x) => (isFloat(x.type) ? undefined : x),
    expand: (x) => x,
  }),
);
