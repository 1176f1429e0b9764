/** Losses. Each is a mean over the batch. */
import { libraryFunction } from "../../compiler/compiled.js";
import {
  type Expr,
  type Message,
  ONE,
  type TracedTensor,
  ZERO,
  cast,
  castTo,
  check,
  checkElement,
  compute,
  constant,
  int,
  message,
  op,
  reduce,
  sameSize,
  traced,
} from "../../compiler/trace/index.js";
import { inexactOf } from "../../runtime/tensors/default-float.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import { mean } from "../reductions.js";
import { shifted } from "./activations.js";

export type Loss = (output: Tensor, target: Tensor) => Tensor;

const NO_FAULT = constant(-3e38, "float32");

/** Throws, with one of the elements for which `isValid` is false, if there is any. */
function checkAll(x: TracedTensor, isValid: (element: Expr) => Expr, text: (found: Expr) => Message): void {
  const fault = reduce("max", [], x.sizes, (_, at) => {
    const element = cast(x.element(at), "float32");
    return op.select(isValid(element), NO_FAULT, op.maximum(element, -1e38));
  });
  checkElement(fault, (found) => ({ holds: op.lessEqual(found, NO_FAULT), text: text(found) }));
}

function requireShape(x: TracedTensor, shape: readonly Expr[], text: Message): void {
  check(op.equal(int(x.ndim), shape.length), text);
  shape.forEach((size, axis) => sameSize(x.sizes[axis], size, text));
}

function inexact(given: Tensor, what: string): TracedTensor {
  const x = traced(given, what);
  return castTo(x, inexactOf(x.dtype));
}

/**
 * The cross entropy of the softmax of logits along their last axis. Labels are class numbers, or else probabilities
 * in the shape of the logits, such as one-hot rows.
 * @example nn.crossEntropy(tensor([[0, 200]]), tensor([0n])) // 200
 */
export const crossEntropy = libraryFunction<Loss>(
  { name: "crossEntropy", operands: ["logits", "labels"] },
  (output: Tensor, target: Tensor) => {
    const [logits, labels] = [inexact(output, "the logits"), traced(target, "the labels")];
    const text = message`crossEntropy needs a label for each row of logits, or a row of probabilities, but the logits are ${logits.sizes} and the labels ${labels.sizes}`;
    check(op.less(0, int(logits.ndim)), text);
    const [rows, classes] = [logits.sizes.slice(0, -1), logits.sizes[logits.ndim - 1]];
    const isOneHot = labels.ndim === logits.ndim;
    requireShape(labels, isOneHot ? logits.sizes : rows, text);

    const z = traced(shifted(logits, -1));
    const total = reduce("sum", rows, [classes], (at, [j]) => op.exp(z.element([...at, j])));
    const logTotal = compute(rows, (at) => op.log(total.element(at)));
    if (isOneHot) {
      return mean(
        reduce("sum", rows, [classes], (at, [j]) => {
          const weight = cast(labels.element([...at, j]), z.dtype);
          return op.select(op.equal(weight, 0), 0, op.mul(weight, op.sub(logTotal.element(at), z.element([...at, j]))));
        }),
      );
    }
    checkAll(
      labels,
      (label) => op.and(op.within(label, cast(classes, "float32")), op.equal(label, op.floor(label))),
      (found) =>
        message`crossEntropy needs labels from 0 to ${op.sub(classes, 1)} for ${classes} classes, but one is ${found}`,
    );
    const picked = reduce("sum", rows, [classes], (at, [j]) =>
      op.select(op.equal(cast(labels.element(at), "int32"), cast(j, "int32")), z.element([...at, j]), 0),
    );
    return mean(compute(rows, (at) => op.sub(logTotal.element(at), picked.element(at))));
  },
);

/** The mean of `term` over pairs. Shapes do not broadcast, which would pair each output with every target. */
function meanOfPairs(name: string, output: Tensor, target: Tensor, term: (x: Expr, y: Expr) => Expr): Tensor {
  const [x, y] = [inexact(output, `the output given to ${name}`), traced(target, `the target given to ${name}`)];
  const isColumn = x.ndim === y.ndim + 1 && x.sizes.at(-1) === ONE;
  const shape = isColumn ? x.sizes.slice(0, -1) : x.sizes;
  requireShape(
    y,
    shape,
    message`${name} needs targets in the shape of the outputs, ${x.sizes}, but they are ${y.sizes}`,
  );
  return mean(compute(shape, (at) => term(x.element(isColumn ? [...at, ZERO] : at), cast(y.element(at), x.dtype))));
}

/** The mean squared error. @example nn.mse(tensor([1, 2]), tensor([1, 4])) // 2 */
export const mse = libraryFunction<Loss>({ name: "mse", operands: ["output", "target"] }, (x: Tensor, y: Tensor) =>
  meanOfPairs("mse", x, y, (a, b) => op.square(op.sub(a, b))),
);

/**
 * The cross entropy of the sigmoid of logits, with targets from 0 to 1.
 * @example nn.binaryCrossEntropy(tensor([200, 200]), tensor([1, 0])) // 100
 */
export const binaryCrossEntropy = libraryFunction<Loss>(
  { name: "binaryCrossEntropy", operands: ["logits", "targets"] },
  (logits: Tensor, targets: Tensor) => {
    checkAll(
      traced(targets, "the targets"),
      (target) => op.and(op.lessEqual(0, target), op.lessEqual(target, 1)),
      (found) => message`binaryCrossEntropy needs targets from 0 to 1, but one is ${found}`,
    );
    return meanOfPairs("binaryCrossEntropy", logits, targets, (z, y) =>
      op.add(op.sub(op.maximum(z, 0), op.mul(z, y)), op.log1p(op.exp(op.neg(op.abs(z))))),
    );
  },
);
