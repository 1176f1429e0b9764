/** Layers for images, which are `[batch, height, width, channels]`. */
import { libraryFunction } from "../../compiler/compiled.js";
import {
  type Expr,
  type TracedTensor,
  cast,
  check,
  int,
  message,
  op,
  promoteAll,
  reduce,
  traced,
} from "../../compiler/trace/index.js";
import { checkOptions } from "../../runtime/tensors/options.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { add } from "../operators.js";
import { count, optional, requireThat } from "../settings.js";
import { pad } from "../shifts.js";
import { type LayerOptions, creationOf, uniformParameter } from "./initial.js";
import { Stateless, withFeatures } from "./layers.js";
import { Module } from "./module.js";

/** One number, or one for the height and one for the width. */
export type Extent = number | readonly [height: number, width: number];

function pairOf(extent: Extent, what: string, least = 1): number[] {
  const pair: readonly unknown[] = Array.isArray(extent) ? extent : [extent, extent];
  requireThat(pair.length === 2, what, "one number or two", extent);
  return pair.map((size) => count(size, what, least));
}

function imagesFor(layer: string, input: Tensor): TracedTensor {
  const x = traced(input, `the input of ${layer}`);
  const text = message`${layer} needs an input of shape [batch, height, width, channels], but its shape is ${x.sizes}`;
  check(op.equal(int(x.ndim), 4), text);
  return x;
}

/** How many windows fit down and across the images. */
function windowsIn(layer: string, x: TracedTensor, window: readonly Expr[], stride: readonly number[]): Expr[] {
  const image = x.sizes.slice(1, 3);
  const fits = op.allOf(window.map((size, axis) => op.lessEqual(size, image[axis])));
  check(fits, message`${layer} needs images no smaller than its window ${window}, but they are ${image}`);
  return window.map((size, axis) => op.add(op.floordiv(op.sub(image[axis], size), stride[axis]), 1));
}

const inWindow = ([i, j]: readonly Expr[], [r, s]: readonly Expr[], stride: readonly number[]): Expr[] => [
  op.add(op.mul(i, stride[0]), r),
  op.add(op.mul(j, stride[1]), s),
];

interface Sliding {
  readonly stride: readonly number[];
  readonly margins: readonly (readonly [before: number, after: number])[];
}

const correlate = libraryFunction<(x: Tensor, weight: Tensor, bias: Tensor | null, options: Sliding) => Tensor>(
  { name: "conv2d", operands: ["x", "weight", "bias"], options: ["stride", "margins"] },
  (input: Tensor, weight: Tensor, bias: Tensor | null, { stride, margins }: Sliding) => {
    const given = withFeatures("conv2d", imagesFor("conv2d", input), weight, 2);
    const x = margins.flat().some(Boolean) ? traced(pad(given, [[0, 0], ...margins, [0, 0]])) : given;
    const w = traced(weight);
    const dtype = promoteAll("conv2d", [x.dtype, w.dtype]);
    const shape = [x.sizes[0], ...windowsIn("conv2d", x, w.sizes.slice(0, 2), stride), w.sizes[3]];
    const sums = reduce("sum", shape, w.sizes.slice(0, 3), ([n, i, j, out], [r, s, channel]) =>
      op.mul(
        cast(x.element([n, ...inWindow([i, j], [r, s], stride), channel]), dtype),
        cast(w.element([r, s, channel, out]), dtype),
      ),
    );
    return bias ? add(sums, bias) : sums;
  },
);

class Conv2d extends Module {
  constructor(
    readonly weight: Tensor,
    readonly bias: Tensor | null,
    private readonly sliding: Sliding,
  ) {
    super();
  }

  forward(x: Tensor): Tensor {
    return correlate(x, this.weight, this.bias, this.sliding);
  }
}

export interface ConvOptions extends LayerOptions {
  readonly stride?: Extent;
  /** Zeros on each side. "same" keeps the size at a stride of 1. */
  readonly padding?: Extent | "same" | "valid";
  readonly bias?: boolean;
}

/**
 * Slides filters over images. `weight` is `[height, width, inputs, outputs]`, and is not flipped.
 * @example nn.conv2d(1, 8, 3).forward(zeros([2, 28, 28, 1])).shape // [2, 26, 26, 8]
 */
export function conv2d(inputs: number, outputs: number, kernel: Extent, options: ConvOptions = {}): Module {
  const creation = creationOf("nn.conv2d", options, ["stride", "padding", "bias"]);
  optional("boolean", "nn.conv2d", options, ["bias"]);
  const { stride = 1, padding = "valid" } = options;
  const window = pairOf(kernel, "the kernel of nn.conv2d");
  const margins =
    padding === "same"
      ? window.map((size) => [(size - 1) >> 1, size >> 1] as const)
      : pairOf(padding === "valid" ? 0 : padding, "the padding of nn.conv2d", 0).map((size) => [size, size] as const);
  const sliding = { stride: pairOf(stride, "the stride of nn.conv2d"), margins };
  const shape = [...window, count(inputs, "the inputs of nn.conv2d"), count(outputs, "the outputs of nn.conv2d")];
  const terms = window[0] * window[1] * inputs;
  const weight = uniformParameter(shape, terms, creation);
  return new Conv2d(weight, options.bias === false ? null : uniformParameter([outputs], terms, creation), sliding);
}

const greatest = libraryFunction<(x: Tensor, options: { window: number[]; stride: number[] }) => Tensor>(
  { name: "maxPool2d", operands: ["x"], options: ["window", "stride"] },
  (input: Tensor, { window, stride }: { window: number[]; stride: number[] }) => {
    const [x, sizes] = [imagesFor("maxPool2d", input), window.map(int)];
    const shape = [x.sizes[0], ...windowsIn("maxPool2d", x, sizes, stride), x.sizes[3]];
    return reduce("max", shape, sizes, ([n, i, j, channel], within) =>
      x.element([n, ...inWindow([i, j], within, stride), channel]),
    );
  },
);

/**
 * The greatest element of each window. By default the windows lie side by side.
 * @example nn.maxPool2d(2).forward(zeros([2, 7, 6, 3])).shape // [2, 3, 3, 3]
 */
export function maxPool2d(size: Extent, options: { readonly stride?: Extent } = {}): Module {
  checkOptions("nn.maxPool2d", options, ["stride"]);
  const window = pairOf(size, "the window of nn.maxPool2d");
  const stride = pairOf(options.stride ?? size, "the stride of nn.maxPool2d");
  return new Stateless((x) => greatest(x, { window, stride }));
}
