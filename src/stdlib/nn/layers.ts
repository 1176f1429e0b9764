/** Layers that work on the last axis, or on no axis in particular. */
import { libraryFunction } from "../../compiler/compiled.js";
import {
  type TracedTensor,
  check,
  fail,
  int,
  isTracing,
  message,
  op,
  productOf,
  reshaped,
  sameSize,
  traced,
} from "../../compiler/trace/index.js";
import { withoutOptions } from "../../runtime/tensors/options.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { copy, take } from "../indexing.js";
import { where } from "../logic.js";
import { matmul } from "../matmul.js";
import { add, less, mul } from "../operators.js";
import { random, standardNormal } from "../random/index.js";
import { count, optional, requireThat, share } from "../settings.js";
import { type LayerOptions, creationOf, uniformParameter } from "./initial.js";
import { Module } from "./module.js";
import { currentPass } from "./pass.js";
import { parameter } from "./weights.js";
import * as keyed from "../random/keyed.js";

/** The input of a layer, whose last axis must be as long as this axis of its weight. */
export function withFeatures(layer: string, input: Tensor, weight: Tensor, axis: number): TracedTensor {
  const [x, size] = [traced(input, `the input of ${layer}`), traced(weight).sizes[axis]];
  const text = message`${layer} needs an input whose last axis has size ${size}, but its shape is ${x.sizes}`;
  sameSize(x.sizes.at(-1) ?? int(-1), size, text);
  return x;
}

const affine = libraryFunction<(x: Tensor, weight: Tensor, bias: Tensor | null) => Tensor>(
  { name: "dense", operands: ["x", "weight", "bias"] },
  (x: Tensor, weight: Tensor, bias: Tensor | null) => {
    const product = matmul(withFeatures("dense", x, weight, 0), weight);
    return bias ? add(product, bias) : product;
  },
);

class Dense extends Module {
  constructor(
    readonly weight: Tensor,
    readonly bias: Tensor | null,
  ) {
    super();
  }

  forward(x: Tensor): Tensor {
    return affine(x, this.weight, this.bias);
  }
}

/**
 * `x · weight + bias` on the last axis. `weight` is `[inputs, outputs]`.
 * @example nn.dense(4, 3).forward(zeros([5, 4])).shape // [5, 3]
 */
export function dense(
  inputs: number,
  outputs: number,
  options: LayerOptions & { readonly bias?: boolean } = {},
): Module {
  const creation = creationOf("nn.dense", options, ["bias"]);
  optional("boolean", "nn.dense", options, ["bias"]);
  const shape = [count(inputs, "the inputs of nn.dense"), count(outputs, "the outputs of nn.dense")];
  const weight = uniformParameter(shape, inputs, creation);
  return new Dense(weight, options.bias === false ? null : uniformParameter([outputs], inputs, creation));
}

class Embedding extends Module {
  constructor(readonly weight: Tensor) {
    super();
  }

  forward(ids: Tensor): Tensor {
    return take(this.weight, ids, { axis: 0 });
  }
}

/**
 * A table of `rows` vectors of a size, looked up by integers.
 * @example nn.embedding(10, 4).forward(tensor([[1n, 7n]])).shape // [1, 2, 4]
 */
export function embedding(rows: number, size: number, options: LayerOptions = {}): Module {
  const creation = creationOf("nn.embedding", options);
  const shape = [count(rows, "the rows of nn.embedding"), count(size, "the size of nn.embedding")];
  return new Embedding(parameter(() => standardNormal(shape, creation)));
}

/** A function without parameters, as a module. */
export class Stateless extends Module {
  constructor(private readonly fn: (...inputs: Tensor[]) => Tensor) {
    super();
  }

  forward(...inputs: Tensor[]): Tensor {
    return this.fn(...inputs);
  }
}

const flattened = libraryFunction<(x: Tensor) => Tensor>({ name: "flatten", operands: ["x"] }, (input: Tensor) => {
  const x = traced(input, "the input of flatten");
  check(op.less(0, int(x.ndim)), message`flatten needs an input with an axis for the batch`);
  return reshaped(x, [x.sizes[0], productOf(x.sizes.slice(1))]);
});

/**
 * Joins all axes but the first.
 * @example nn.flatten().forward(zeros([5, 2, 3])).shape // [5, 6]
 */
export const flatten = withoutOptions("nn.flatten", (): Module => new Stateless(flattened));

class Dropout extends Module {
  constructor(private readonly rate: number) {
    super();
  }

  forward(x: Tensor): Tensor {
    if (!this.training || this.rate === 0) return copy(x);
    const [key, options] = [currentPass()?.nextKey(), { split: x.split }];
    const noise = key
      ? keyed.uniform(key, x.shape, options)
      : random(x.shape, isTracing() ? options : { ...options, device: x.device, comm: x.comm });
    return where(less(noise, this.rate), 0, mul(x, 1 / (1 - this.rate)));
  }
}

/**
 * In training, sets each element to 0 with this probability, and scales up the others to keep the mean.
 * @example nn.dropout(0.5).forward(ones([2])) // [1, 1]
 */
export const dropout = withoutOptions(
  "nn.dropout",
  (rate = 0.5): Module => new Dropout(share(rate, "the rate of nn.dropout")),
);

class Sequential extends Module {
  constructor(readonly layers: readonly Module[]) {
    super();
  }

  override get parts(): object {
    return this.layers;
  }

  forward(...inputs: Tensor[]): Tensor {
    return this.layers.reduce((given, layer) => [layer.forward(...given)], inputs)[0];
  }
}

/**
 * Modules, or plain functions, one after the other. Their parameters are named by their places.
 * @example nn.sequential(nn.dense(4, 8), nn.relu(), nn.dense(8, 3)).parameters()["2.weight"].shape // [8, 3]
 */
export function sequential(...layers: (Module | ((x: Tensor) => Tensor))[]): Module {
  if (layers.length === 0) fail("nn.sequential needs at least one layer");
  return new Sequential(
    layers.map((layer, at) => {
      if (typeof layer === "function") return new Stateless(layer);
      requireThat(layer instanceof Module, `layer ${at} of nn.sequential`, "a module or a function", layer);
      return layer;
    }),
  );
}
