/** Layers that bring their input to mean 0 and variance 1, and then scale and shift each feature of the last axis. */
import { libraryFunction } from "../../compiler/compiled.js";
import { cast, compute, fail, op, productOf, traced } from "../../compiler/trace/index.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { ones, zeros } from "../creation.js";
import { sqrt } from "../maths.js";
import { add, div, mul, sub } from "../operators.js";
import { mean } from "../reductions.js";
import { amount, count, requireThat } from "../settings.js";
import { type LayerOptions, creationOf } from "./initial.js";
import { withFeatures } from "./layers.js";
import { Module } from "./module.js";
import { buffer, parameter } from "./weights.js";

export interface NormOptions extends LayerOptions {
  /** Added to the variance. By default 1e-5. */
  readonly eps?: number;
}

type Affine = readonly [weight: Tensor, bias: Tensor];
type Moments = readonly [mean: Tensor, variance: Tensor];

function momentsOf(x: Tensor, options: { axis: number | number[]; keepdims?: boolean }): Moments {
  const center = mean(x, options);
  const offsets = sub(x, center);
  return [center, mean(mul(offsets, offsets), options)];
}

const normalized = (x: Tensor, [center, variance]: Moments, [weight, bias]: Affine, eps: number): Tensor =>
  add(mul(mul(sub(x, center), div(1, sqrt(add(variance, eps)))), weight), bias);

abstract class Normalization extends Module {
  readonly weight: Tensor;
  readonly bias: Tensor;

  constructor(
    features: number,
    creation: LayerOptions,
    protected readonly eps: number,
  ) {
    super();
    this.weight = parameter(() => ones([features], creation));
    this.bias = parameter(() => zeros([features], creation));
  }
}

const byRow = libraryFunction<(x: Tensor, affine: Affine, eps: number) => Tensor>(
  { name: "layerNorm", operands: ["x", "affine", "eps"] },
  (input: Tensor, affine: Affine, eps: number) => {
    const x = withFeatures("layerNorm", input, affine[0], 0);
    return normalized(x, momentsOf(x, { axis: -1, keepdims: true }), affine, eps);
  },
);

class LayerNorm extends Normalization {
  forward(x: Tensor): Tensor {
    return byRow(x, [this.weight, this.bias], this.eps);
  }
}

/**
 * Normalizes along the last axis.
 * @example nn.layerNorm(2, { eps: 0 }).forward(tensor([[1, 5]])) // [[-1, 1]]
 */
export function layerNorm(features: number, options: NormOptions = {}): Module {
  const creation = creationOf("nn.layerNorm", options, ["eps"]);
  const eps = amount(options.eps ?? 1e-5, "eps of nn.layerNorm");
  return new LayerNorm(count(features, "the features of nn.layerNorm"), creation, eps);
}

/** With a `momentum` it takes the batch's own moments, and gives the running ones moved towards them as well. */
const byFeature = libraryFunction<
  (x: Tensor, affine: Affine, running: Moments, eps: number, momentum: number | null) => Tensor[]
>(
  { name: "batchNorm", operands: ["x", "affine", "running", "eps", "momentum"] },
  (input: Tensor, affine: Affine, running: Moments, eps: number, momentum: number | null) => {
    const x = withFeatures("batchNorm", input, affine[0], 0);
    if (x.ndim < 2) fail("batchNorm needs an input with an axis for the batch, and then one for the features");
    if (momentum === null) return [normalized(x, running, affine, eps)];
    const [center, variance] = momentsOf(x, { axis: [...x.sizes.keys()].slice(0, -1) });
    const [samples, biased] = [cast(productOf(x.sizes.slice(0, -1)), variance.dtype), traced(variance)];
    const correction = op.div(samples, op.maximum(op.sub(samples, 1), 1));
    const unbiased = compute(biased.sizes, (at) => op.mul(biased.element(at), correction));
    const moved = [center, unbiased].map((now, at) => add(running[at], mul(sub(now, running[at]), momentum)));
    return [normalized(x, [center, variance], affine, eps), ...moved];
  },
);

class BatchNorm extends Normalization {
  readonly runningMean: Tensor;
  readonly runningVariance: Tensor;

  constructor(
    features: number,
    creation: LayerOptions,
    eps: number,
    private readonly momentum: number,
  ) {
    super(features, creation, eps);
    this.runningMean = buffer(() => zeros([features], creation));
    this.runningVariance = buffer(() => ones([features], creation));
  }

  forward(x: Tensor): Tensor {
    const running = [this.runningMean, this.runningVariance] as const;
    const momentum = this.training ? this.momentum : null;
    const [result, ...moved] = byFeature(x, [this.weight, this.bias], running, this.eps, momentum);
    moved.forEach((value, at) => this.update(running[at], value));
    return result;
  }
}

/**
 * Normalizes over all axes but the last: in training by the whole batch, on however many ranks it lies, and else by
 * running moments, which each batch moves by the share `momentum` (0.1).
 * @example nn.batchNorm(1, { eps: 0 }).train().forward(tensor([[1], [5]])) // [[-1], [1]]
 */
export function batchNorm(features: number, options: NormOptions & { readonly momentum?: number } = {}): Module {
  const creation = creationOf("nn.batchNorm", options, ["eps", "momentum"]);
  const { eps = 1e-5, momentum = 0.1 } = options;
  requireThat(momentum >= 0 && momentum <= 1, "the momentum of nn.batchNorm", "from 0 to 1", momentum);
  const size = count(features, "the features of nn.batchNorm");
  return new BatchNorm(size, creation, amount(eps, "eps of nn.batchNorm"), momentum);
}
