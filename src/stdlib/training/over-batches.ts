import { compiled } from "../../compiler/compiled.js";
import type { RecordOptions } from "../../compiler/record/index.js";
import type { Signature } from "../../runtime/calls/signature.js";
import type { TensorType } from "../../runtime/calls/tensor-type.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import type { Batch } from "../data/feed.js";
import type { Key } from "../random/keyed.js";

export type OverBatches<Result> = (
  batch: Batch,
  tensors: readonly Tensor[],
  key: Key,
  numbers: readonly number[],
) => Result;

/**
 * Compiles a function of a batch and a model's tensors. All sizes but the number of rows are fixed at compile time,
 * so a short last batch needs no second compilation, and loops over features and windows have known lengths.
 */
export function overBatches<Result>(
  name: string,
  fn: OverBatches<Result>,
  options?: RecordOptions,
): OverBatches<Result> {
  const variants = new Map<string, OverBatches<Result>>();
  return (batch, tensors, key, numbers) => {
    const shapes = batch.map(({ shape }) => shape.slice(1).join()).join(" ");
    let variant = variants.get(shapes);
    if (!variant)
      variants.set(
        shapes,
        (variant = compiled(fn, signatureOf(name, batch, tensors), { specializes: true, ...options })),
      );
    return variant(batch, tensors, key, numbers);
  };
}

function signatureOf(name: string, batch: Batch, tensors: readonly Tensor[]): Signature {
  const rows = ({ shape }: Tensor): TensorType => ({ kind: "tensor", shape: ["batch", ...shape.slice(1)], split: 0 });
  const whole = ({ shape }: Tensor): TensorType => ({ kind: "tensor", shape });
  return {
    name,
    parameters: [
      { name: "batch", type: { kind: "tuple", items: batch.map(rows) } },
      { name: "model", type: { kind: "tuple", items: tensors.map(whole) } },
      { name: "key", type: { kind: "list", item: { kind: "int" } } },
      { name: "numbers", type: { kind: "list", item: { kind: "number" } } },
    ],
  };
}
