/** Each of these makes a layer. Given a tensor, it applies that layer at once, as a module's `forward` wants it. */
import { libraryFunction } from "../../compiler/compiled.js";
import { type Expr, type ScalarOp, applyOp, cast, defineScalarOp, op, typeRule } from "../../compiler/trace/index.js";
import { checkOptions, withoutOptions } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";
import { stopGradient } from "../grad.js";
import { exp } from "../maths.js";
import { div, sub } from "../operators.js";
import { max, sum } from "../reductions.js";
import { requireThat } from "../settings.js";
import type { AxisOptions } from "../shape.js";
import { Stateless } from "./layers.js";
import type { Module } from "./module.js";

export interface Activation {
  (): Module;
  (x: Tensor): Tensor;
}

function applying(scalar: ScalarOp): (x: Tensor) => Tensor {
  return libraryFunction({ name: scalar.opName, operands: ["x"] }, (x: Tensor) => applyOp(scalar, [x]));
}

function activation(scalar: ScalarOp): Activation {
  const name = `nn.${scalar.opName}`;
  const apply = applying(scalar);
  return withoutOptions(name, (x?: Tensor) => {
    requireThat(x === undefined || x instanceof Tensor, `the argument of ${name}`, "a tensor, or left out", x);
    return x ? apply(x) : new Stateless(apply);
  }) as Activation;
}

/** `x` where it is positive, and else 0. @example nn.relu(tensor([-1, 2])) // [0, 2] */
export const relu = activation(
  defineScalarOp({
    name: "relu",
    arity: 1,
    type: typeRule.ordered,
    expand: (x) => op.maximum(x, 0),
    // In terms of the result, so that the input need not be kept for the backward pass.
    partials: (_, result) => [cast(op.less(0, result), result.type)],
  }),
);

/** `1 / (1 + exp(-x))`. @example nn.sigmoid(tensor([0])) // [0.5] */
export const sigmoid = activation(
  defineScalarOp({
    name: "sigmoid",
    arity: 1,
    type: typeRule.realFloating,
    cost: 24,
    expand: (x) => op.div(1, op.add(op.exp(op.neg(x)), 1)),
    partials: (_, result) => [op.mul(result, op.sub(1, result))],
  }),
);

/** The hyperbolic tangent. @example nn.tanh(tensor([0])) // [0] */
export const tanh = activation(op.tanh);

/** `x` times the chance that a standard normal number is below it. `spread` gives twice that chance, less 1. */
function gaussianGate(spread: (x: Expr) => Expr): (x: Tensor) => Tensor {
  const simplify = (x: Expr): Expr => op.mul(op.mul(x, 0.5), op.add(spread(x), 1));
  return applying(defineScalarOp({ name: "gelu", arity: 1, type: typeRule.realFloating, simplify }));
}

const geluForms = {
  none: gaussianGate((x) => op.erf(op.mul(x, Math.SQRT1_2))),
  tanh: gaussianGate((x) =>
    op.tanh(op.mul(op.add(x, op.mul(op.mul(op.mul(x, x), x), 0.044715)), Math.sqrt(2 / Math.PI))),
  ),
};

export interface GeluOptions {
  /** By default `"tanh"`. `"none"` is exact, and is PyTorch's default. */
  readonly approximate?: "none" | "tanh";
}

/** The Gaussian error linear unit. @example nn.gelu(tensor([0, 1]), { approximate: "none" }) // [0, 0.84134] */
export function gelu(options?: GeluOptions): Module;
export function gelu(x: Tensor, options?: GeluOptions): Tensor;
export function gelu(first?: Tensor | GeluOptions, second?: GeluOptions): Module | Tensor {
  // `list.map(nn.gelu)` gives an index.
  const options = first instanceof Tensor ? (typeof second === "number" ? {} : second) : (first ?? second);
  checkOptions("nn.gelu", options, ["approximate"]);
  const { approximate = "tanh" } = options ?? {};
  requireThat(Object.hasOwn(geluForms, approximate), "approximate of nn.gelu", '"none" or "tanh"', approximate);
  return first instanceof Tensor ? geluForms[approximate](first) : new Stateless(geluForms[approximate]);
}

/** `x` less its greatest element along an axis, whose exponentials cannot overflow. */
export const shifted = (x: Tensor, axis: number): Tensor => sub(x, stopGradient(max(x, { axis, keepdims: true })));

const normalizedExp = libraryFunction<(x: Tensor, options?: AxisOptions) => Tensor>(
  { name: "softmax", operands: ["x"], options: ["axis"] },
  (x: Tensor, { axis = -1 }: AxisOptions) => {
    const powers = exp(shifted(x, axis));
    return div(powers, sum(powers, { axis, keepdims: true }));
  },
);

/** Exponentials that add up to 1 along an axis, by default the last. @example nn.softmax(tensor([7, 7])) // [0.5, 0.5] */
export function softmax(options?: AxisOptions): Module;
export function softmax(x: Tensor, options?: AxisOptions): Tensor;
export function softmax(first?: Tensor | AxisOptions, options?: AxisOptions): Module | Tensor {
  if (first instanceof Tensor) return normalizedExp(first, options);
  const given = first ?? options;
  checkOptions("nn.softmax", given, ["axis"]);
  return new Stateless((x) => normalizedExp(x, given));
}
